// Styles that add particles, take them away or change them as a script dictates.
#include "styles.h"

FLOC_MODULE(&fix_pour, &fix_evaporate, &fix_adapt)
