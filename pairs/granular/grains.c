#include "grains.h"

floc_status grains_set_up(floc_instance *self, struct grains *grains, int history_length)
{
    static const char *const carried[] = {"vx", "vy", "vz", "omegax", "omegay", "omegaz", "mass"};
    FLOC_TRY(spin_declare(self, &grains->spin));
    for (size_t k = 0; k < sizeof carried / sizeof *carried; k++)
        FLOC_TRY(floc_declare_column(self, &grains->on_ghosts[k], &(floc_column){carried[k], .on_ghosts = true}));
    grains->frozen = 0;
    const uint64_t *group = NULL;
    for (int k = 0; (group = floc_offered(self, "frozen group", k)); k++)
        grains->frozen |= *group;
    return floc_declare_contacts(self, history_length, history_length > 0 ? HISTORY_DIRECTED : 0,
                                 grains->spin.torque);
}

FLOC_KERNEL static void gather(const floc_particles particles, const struct grains *grains,
                               const floc_contacts *contacts, struct meetings *restrict meetings)
{
    const struct spin spin = grains->spin;
    for (int k = 0; k < contacts->count; k++) {
        const int64_t i = contacts->first[k], j = contacts->second[k];
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            meetings->separation[axis][k] = particles.position[axis][i] - particles.position[axis][j];
            meetings->velocity[axis][k] = particles.velocity[axis][i] - particles.velocity[axis][j];
            meetings->spin[0][axis][k] = spin.velocity[axis][i];
            meetings->spin[1][axis][k] = spin.velocity[axis][j];
        }
        meetings->radius[0][k] = particles.radius[i];
        meetings->radius[1][k] = meetings->curvature_radius[k] = particles.radius[j];
        meetings->mass[0][k] = particles.mass[i];
        meetings->mass[1][k] = particles.mass[j];
    }
    for (int k = 0; grains->frozen && k < contacts->count; k++) {
        if (particles.groups[contacts->first[k]] & grains->frozen)
            meetings->mass[0][k] = INFINITY;
        if (particles.groups[contacts->second[k]] & grains->frozen)
            meetings->mass[1][k] = INFINITY;
    }
}

void grains_touch(const floc_instance *self, const struct grains *grains, const struct contact_law *law,
                  const floc_contacts *contacts)
{
    struct meetings meetings;
    gather(*self->particles, grains, contacts, &meetings);
    contact_forces(law, &meetings, contacts);
}
