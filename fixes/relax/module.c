// Styles that move particles towards mechanical equilibrium.
#include <floc/plugin.h>

extern const floc_style fix_relax, command_minimize, command_min_style, command_min_modify;

FLOC_MODULE(&fix_relax, &command_minimize, &command_min_style, &command_min_modify)
