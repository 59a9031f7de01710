// Styles that advance particles in time, and that constrain their motion.
#include "styles.h"

FLOC_MODULE(&fix_nve, &fix_nve_sphere, &fix_nve_limit, &fix_enforce2d)
