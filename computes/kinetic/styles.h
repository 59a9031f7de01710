#ifndef FLOC_COMPUTES_KINETIC_STYLES_H
#define FLOC_COMPUTES_KINETIC_STYLES_H

#include <floc/plugin.h>

extern const floc_style compute_ke, compute_ke_atom, compute_erotate_sphere, compute_erotate_sphere_atom;
extern const floc_style compute_temp, compute_temp_sphere, compute_temp_partial, compute_temp_com, compute_com;

static inline floc_status use_spin(floc_instance *self, double *spin[3])
{
    FLOC_TRY(floc_use_column(self, &spin[0], "omegax"));
    FLOC_TRY(floc_use_column(self, &spin[1], "omegay"));
    return floc_use_column(self, &spin[2], "omegaz");
}

// Of a solid sphere, also in two dimensions.
static inline double moment_of_inertia(const floc_particles *particles, int64_t i)
{
    return 0.4 * particles->mass[i] * particles->radius[i] * particles->radius[i];
}

#endif
