// Where a sphere meets the surface of a region.
#ifndef FLOC_MODEL_SURFACE_H
#define FLOC_MODEL_SURFACE_H

#include "model/region.h"

// See `surface_contacts` in floc/plugin.h.
int surface_contacts(const floc_region *region, const double centre[3], double cutoff,
                     floc_surface_contact *contacts);

#endif
