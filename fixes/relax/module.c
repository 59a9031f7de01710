// Styles that move particles towards mechanical equilibrium.
#include <floc/plugin.h>

extern const floc_style fix_relax;

FLOC_MODULE(&fix_relax)
