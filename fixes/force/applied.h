// What setforce, addforce and aveforce share: a force given by three formulas, for the particles of the
// group that are in a region.
#ifndef FLOC_FIXES_FORCE_APPLIED_H
#define FLOC_FIXES_FORCE_APPLIED_H

#include <floc/plugin.h>

struct applied_force {
    floc_formula *component[3]; // NULL leaves an axis alone
    floc_region *region;
};

// The particles of one block that the force acts on, and its value for each.
struct applied_block {
    int64_t count;
    int64_t particle[FLOC_BLOCK];
    double force[3][FLOC_BLOCK];
};

floc_status applied_prepare(floc_instance *self, const struct applied_force *applied);
// Chooses the particles, and adds the force that is already on them to `total`.
void applied_select(floc_instance *self, const struct applied_force *applied, int64_t begin, int64_t end,
                    struct applied_block *block, double total[3]);
void applied_evaluate(floc_instance *self, const struct applied_force *applied, struct applied_block *block);

// The rows for a style whose struct has a member called applied. The rest describes each component.
#define APPLIED_ARGUMENTS(owner, ...)                                                                    \
    {"fx", FLOC_FORMULA(owner, applied.component[0]), .unit = "N", __VA_ARGS__},                         \
        {"fy", FLOC_FORMULA(owner, applied.component[1]), .unit = "N", __VA_ARGS__},                     \
        {"fz", FLOC_FORMULA(owner, applied.component[2]), .unit = "N", __VA_ARGS__},                     \
    {                                                                                                    \
        "region", FLOC_REGION(owner, applied.region), .form = FLOC_KEYWORD, .help = "act only inside it" \
    }

#endif
