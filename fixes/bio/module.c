// Cells, and the events of their lives.
#include "styles.h"

FLOC_MODULE(&atom_style_bio, &fix_divide, &fix_eps, &fix_death, &function_monod, &function_inhibit)
