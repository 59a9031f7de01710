#ifndef FLOC_FIXES_FORCE_STYLES_H
#define FLOC_FIXES_FORCE_STYLES_H

#include <floc/plugin.h>

extern const floc_style fix_gravity, fix_viscous, fix_freeze, fix_setforce, fix_addforce, fix_aveforce;

#endif
