// Commands that advance time, and that set how.
#include "run/step.h"
#include "script/commands.h"

#include <inttypes.h>

struct setting {
    double value;
    int style;
};

static floc_status set_timestep(floc_instance *self)
{
    simulation_set_timestep(simulation_of(self), ((const struct setting *)self->data)->value);
    return FLOC_OK;
}

const floc_style timestep_command = {
    COMMAND("timestep", struct setting,
            FLOC_TABLE({"timestep", FLOC_NUMBER(struct setting, value), .unit = "s", .range = FLOC_POSITIVE,
                        .help = "the length of a step"}),
            set_timestep),
    .summary = "Set the length of a step",
    .example = "timestep 15[min]",
};

static floc_status set_skin(floc_instance *self)
{
    struct space *space = &simulation_of(self)->space;
    space->chosen_skin = ((const struct setting *)self->data)->value;
    space->arrangement = -1;
    return FLOC_OK;
}

static const floc_argument neighbor_arguments[] = {
    {"skin", FLOC_NUMBER(struct setting, value), .unit = "m", .range = FLOC_NOT_NEGATIVE,
     .help = "how much farther than their range pairs are listed; 0 leaves it to floc"},
    {"method",
     FLOC_CHOICE(struct setting, style,
                 FLOC_TABLE({"bin", FLOC_OPTION}, {"nsq", FLOC_OPTION}, {"multi", FLOC_OPTION},
                            {"multi/old", FLOC_OPTION})),
     .help = "accepted from LAMMPS scripts; floc has one method"},
    {0},
};

const floc_style neighbor_command = {
    COMMAND("neighbor", struct setting, neighbor_arguments, set_skin),
    .summary = "Tune the neighbour list, which is complete whatever the skin",
};

struct run {
    int64_t steps;
    bool is_upto;
};

static floc_status run(floc_instance *self)
{
    const struct run *request = self->data;
    const int64_t now = self->clock->step, steps = request->is_upto ? request->steps - now : request->steps;
    FLOC_TRY(model_require_box(model_of(self), "run"));
    if (steps < 0)
        return floc_fail(self, "the simulation is at step %" PRId64 " already, past %" PRId64, now, request->steps);
    return simulation_run(simulation_of(self), steps, now, now + steps);
}

static const floc_argument run_arguments[] = {
    {"steps", FLOC_INTEGER(struct run, steps), .unit = "1", .range = "[0,1e15]", .help = "how many"},
    {"upto", FLOC_FLAG(struct run, is_upto), .help = "STEPS is the step to stop at"},
    {0},
};

const floc_style run_command = {
    COMMAND("run", struct run, run_arguments, run),
    .summary = "Take steps",
    .example = "run 800\nrun 9[d]/dt",
};
