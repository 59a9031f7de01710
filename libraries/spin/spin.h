// Angular velocity and torque. `atom_style sphere` has these columns, and other particles gain them
// from the first style that makes them turn.
#ifndef FLOC_LIBRARIES_SPIN_H
#define FLOC_LIBRARIES_SPIN_H

#include <floc/plugin.h>

struct spin {
    double *velocity[3], *torque[3];
};

static inline floc_status spin_declare(floc_instance *self, struct spin *spin)
{
    static const char *const velocities[] = {"omegax", "omegay", "omegaz"}, *const torques[] = {"tqx", "tqy",
                                                                                                "tqz"};
    for (int axis = 0; axis < 3; axis++) {
        FLOC_TRY(floc_declare_column(self, &spin->velocity[axis], &(floc_column){.name = velocities[axis]}));
        FLOC_TRY(floc_declare_column(self, &spin->torque[axis],
                                     &(floc_column){torques[axis], FLOC_SHARE, .is_force = true}));
    }
    return FLOC_OK;
}

// Leaves the columns NULL where nothing turns. Call it in `setup`, when every style has declared its own.
static inline floc_status spin_find(floc_instance *self, struct spin *spin)
{
    return floc_has_column(self, "omegax") ? spin_declare(self, spin) : FLOC_OK;
}

#endif
