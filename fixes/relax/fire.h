// FIRE, the fast inertial relaxation engine (Bitzek, Koskinen, Gähler, Moseler and Gumbsch 2006).
// Particles of unit mass coast downhill, steered towards the force, and ever bolder while they lose
// energy. As soon as they run uphill they stop, and start again with a shorter step.
#ifndef FLOC_FIXES_RELAX_FIRE_H
#define FLOC_FIXES_RELAX_FIRE_H

struct fire {
    double timestep, longest_timestep;
    double steering;
    int steps_downhill;
    // For the next move: velocity = keep * velocity + push * force, and position += timestep * velocity.
    double keep, push;
};

struct fire fire_start(double timestep, double longest_timestep);

// Takes the sums of force . velocity, velocity^2 and force^2 over the particles.
void fire_plan_move(struct fire *fire, double power, double squared_speed, double squared_force);

#endif
