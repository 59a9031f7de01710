// Walls that particles touch, with friction.
#include "styles.h"

FLOC_MODULE(&fix_wall_gran, &fix_wall_gran_region)
