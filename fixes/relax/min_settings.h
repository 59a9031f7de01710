#ifndef FLOC_FIXES_RELAX_MIN_SETTINGS_H
#define FLOC_FIXES_RELAX_MIN_SETTINGS_H

#include <floc/plugin.h>

enum norm { TWO_NORM, LONGEST_FORCE, LARGEST_COMPONENT };
enum method { CG, SD, HFTN, QUICKMIN, FIRE, OLD_FIRE };

// What min_style and min_modify leave for minimize. Zero is the default of each.
struct settings {
    enum method method;
    enum norm norm;
    double longest_move;
};

// NULL means that an error is recorded.
static inline struct settings *find_settings(floc_instance *self)
{
    return floc_settings(self, "minimize", sizeof(struct settings));
}

#endif
