// How far points are, at the least, from a region's surface. It is far cheaper to find than their contacts.
#ifndef FLOC_MODEL_CLEARANCE_H
#define FLOC_MODEL_CLEARANCE_H

#include "model/region.h"

// See `clearances` in floc/plugin.h.
void region_clearances(const floc_region *region, int64_t count, const double *const position[3],
                       double *clearances);

#endif
