// Measurements that suit any particles.
#include "styles.h"

FLOC_MODULE(&compute_reduce, &compute_reduce_region, &compute_property_atom, &compute_overlap)
