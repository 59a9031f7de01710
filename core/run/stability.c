#include "run/stability.h"

#include <inttypes.h>

struct limit {
    double timestep;
    const struct instance *instance; // that sets it
    int64_t particle;
};

static struct limit find_limit(const struct simulation *simulation, int64_t begin, int64_t end)
{
    struct limit limit = {.timestep = INFINITY};
    for (int k = 0; k < simulation->instance_count; k++) {
        struct instance *instance = simulation->instances[k];
        if (!instance->style->stable_timestep || instance->public.idle)
            continue;
        for (int64_t i = begin; i < end; i++) {
            const double timestep = instance->style->stable_timestep(&instance->public, i);
            if (timestep < limit.timestep)
                limit = (struct limit){timestep, instance, i};
        }
    }
    return limit;
}

// Rounded down to two digits, so that the advice can be taken as it is printed.
static double advice(double timestep)
{
    const double unit = pow(10, floor(log10(timestep)) - 1);
    return timestep > 0 ? unit * floor(timestep / unit) : 0;
}

void stability_check(struct simulation *simulation)
{
    const floc_particles *particles = &simulation->model.particles.public;
    if (particles->count / 2 < simulation->count_when_stable)
        return;
    const struct limit limit = find_limit(simulation, 0, particles->count);
    const double timestep = simulation->model.clock.timestep;
    simulation->count_when_stable = particles->count > 0 ? particles->count : 1;
    if (!limit.instance || timestep <= limit.timestep)
        return;
    simulation->count_when_stable = INT64_MAX;
    console_warn(simulation->around.console,
                 "the timestep, %g, is too long for the stiffness or damping of %s on particle %" PRId64
                 "; use %.2g or less, or softer contacts",
                 timestep, limit.instance->style->name, particles->id[limit.particle], advice(limit.timestep));
}

void stability_explain_loss(struct simulation *simulation, int64_t i)
{
    double *const *velocity = simulation->model.particles.public.velocity;
    const double speed = hypot(hypot(velocity[0][i], velocity[1][i]), velocity[2][i]);
    const double timestep = simulation->model.clock.timestep;
    if (isfinite(speed))
        errors_add_note(simulation->errors, "its speed is %.3g, which takes it %.3g in each step", speed,
                        speed * timestep);
    else
        errors_add_note(simulation->errors, "its speed is not finite");
    const struct limit limit = simulation->pairs.are_prepared || !pairs_find(simulation, NULL, 0)
                                   ? find_limit(simulation, i, i + 1)
                                   : (struct limit){0};
    if (limit.instance)
        errors_add_note(simulation->errors, "the timestep is %g, and %s is stable up to %.2g", timestep,
                        limit.instance->style->name, advice(limit.timestep));
}
