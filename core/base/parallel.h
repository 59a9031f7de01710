// Loops over threads. The blocks are fixed by the data, so results do not depend on the thread count.
#ifndef FLOC_BASE_PARALLEL_H
#define FLOC_BASE_PARALLEL_H

#include "base/errors.h"

// For loops that do little with each item.
enum { LIGHT_BLOCK = 4 * FLOC_BLOCK };

void parallel_for(int64_t count, int64_t block, floc_work *work, void *context);
floc_status parallel_reduce(struct errors *errors, int64_t count, int64_t block, floc_partial_work *work,
                            void *context, floc_totals totals);
int parallel_threads(void);

// Seconds on a clock that never jumps.
double wall_seconds(void);

#endif
