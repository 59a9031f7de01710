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
// Calls `work` once for each of `count` shares, side by side. Results must not depend on `count`.
void parallel_shares(int count, void (*work)(void *context, int index, int count), void *context);

// Seconds on a clock that never jumps.
double wall_seconds(void);

#endif
