// The file of an atomfile variable: sets of values by particle id, each led by the number of its lines.
#ifndef FLOC_FORMULA_PARTICLE_VALUES_H
#define FLOC_FORMULA_PARTICLE_VALUES_H

#include "formula/formula.h"

struct particle_values {
    struct particle_value *items; // in order of id
    int64_t count;
};

floc_status particle_values_read(struct arena *arena, const char *path, struct particle_values **sets,
                                 int64_t *set_count);
// A particle that is not in the set has 0. With `copies`, the formula does not need the set to last.
floc_status particle_values_push(struct formula *formula, struct particle_values set,
                                 const floc_particles *particles, bool copies);

#endif
