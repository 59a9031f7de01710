#ifndef FLOC_COMPUTES_GENERAL_STYLES_H
#define FLOC_COMPUTES_GENERAL_STYLES_H

#include <floc/plugin.h>

extern const floc_style compute_reduce, compute_reduce_region, compute_property_atom, compute_overlap;

#endif
