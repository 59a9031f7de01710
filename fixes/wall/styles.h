#ifndef FLOC_FIXES_WALL_STYLES_H
#define FLOC_FIXES_WALL_STYLES_H

#include <floc/plugin.h>

extern const floc_style fix_wall_gran, fix_wall_gran_region;

#endif
