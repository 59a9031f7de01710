#include "fire.h"

#include <math.h>

#define FIRST_STEERING 0.1
#define STEERING_DECAY 0.99
#define TIMESTEP_GROWTH 1.1
#define TIMESTEP_CUT 0.7
enum { STEPS_BEFORE_GROWTH = 2 };

struct fire fire_start(double timestep, double longest_timestep)
{
    return (struct fire){timestep, longest_timestep, .steering = FIRST_STEERING};
}

void fire_plan_move(struct fire *fire, double power, double squared_speed, double squared_force)
{
    if (power < 0) {
        *fire = fire_start(TIMESTEP_CUT * fire->timestep, fire->longest_timestep);
        fire->push = fire->timestep;
        return;
    }
    if (++fire->steps_downhill > STEPS_BEFORE_GROWTH) {
        fire->timestep = fmin(TIMESTEP_GROWTH * fire->timestep, fire->longest_timestep);
        fire->steering *= STEERING_DECAY;
    }
    const double dt = fire->timestep;
    const double speed_over_force =
        squared_force > 0 ? sqrt((squared_speed + 2 * dt * power) / squared_force + dt * dt) : 0;
    fire->keep = 1 - fire->steering;
    fire->push = fire->keep * dt + fire->steering * speed_over_force;
}
