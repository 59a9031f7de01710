// Shoving (Gupta, Madsen and Pahala Gedara 2015, section 6). Growth and division press cells into each
// other, and a minimiser moves them apart until they fit.
#include "crowd.h"

#include <inttypes.h>

// A particle may sleep below this share of the allowed overlap.
#define WAKING_SHARE 0.9
// Moves in one iteration, in mean radii times the allowed overlap: below the first a particle may sleep,
// and below the second forces count as balanced.
#define LEAST_MOVE 0.15
#define NEGLIGIBLE_MOVE 2e-5
// In mean radii: the longest move in one iteration, and the travel after which the list is renewed.
#define LONGEST_MOVE 0.3
#define TRAVEL_BETWEEN_LISTS 3.0
// For unit springs in a close packing.
#define STABLE_TIMESTEP 0.8

// A relaxation that drags on is helped at the first of these iterations, and at each double of it.
enum { FIRST_HELP = 64, NOBODY_SLEEPS = 512 };

struct relax {
    double overlap, stiffness;
    int64_t settle, most_iterations;
    struct crowd crowd;
    double mean_radius;
};

static void prepare_block(void *context, int64_t begin, int64_t end, double *totals)
{
    floc_instance *self = context;
    const struct crowd *crowd = &((const struct relax *)self->data)->crowd;
    const floc_particles *particles = self->particles;
    for (int axis = 0; axis < 3; axis++) {
        double *position = particles->position[axis];
        for (int64_t i = begin; i < end; i++)
            crowd->velocity[axis][i] = 0;
        for (int64_t i = begin; i < end && !self->box->periodic[axis]; i++)
            if (floc_in_group(self, i))
                position[i] = floc_clear_of_walls(self->box, axis, position[i], particles->radius[i]);
    }
    double radii = 0;
    for (int64_t i = begin; i < end; i++)
        radii += particles->radius[i];
    totals[0] = (double)(end - begin);
    totals[1] = radii;
}

// Everything starts at rest, and inside the walls.
static floc_status prepare(floc_instance *self)
{
    struct relax *relax = self->data;
    struct crowd *crowd = &relax->crowd;
    double totals[2];
    FLOC_TRY(floc_reduce(self, self->particles->count, 4 * FLOC_BLOCK, prepare_block, self,
                         (floc_totals){2, 0, totals}));
    relax->mean_radius = totals[1] / fmax(totals[0], 1);
    crowd->stiffness = floc_has_pair_style(self) ? 0 : relax->stiffness;
    crowd->has_other_forces = floc_has_forces(self);
    crowd->waking_overlap = WAKING_SHARE * relax->overlap;
    crowd->least_move = LEAST_MOVE * relax->overlap * relax->mean_radius;
    crowd->fire = fire_start(STABLE_TIMESTEP / sqrt(relax->stiffness), STABLE_TIMESTEP / sqrt(relax->stiffness));
    crowd->longest_move = LONGEST_MOVE * relax->mean_radius;
    FLOC_TRY(floc_find_neighbours(self, &crowd->list));
    return crowd_gather(crowd);
}

static floc_status take_survey(floc_instance *self, bool renews_list, struct survey *survey)
{
    struct crowd *crowd = &((struct relax *)self->data)->crowd;
    if (renews_list)
        FLOC_TRY(floc_find_neighbours(self, &crowd->list));
    if (crowd->has_other_forces)
        FLOC_TRY(floc_compute_forces(self));
    if (crowd->list->builds != crowd->list_builds)
        FLOC_TRY(crowd_gather(crowd));
    FLOC_TRY(crowd_survey(crowd, survey));
    if (!isfinite(survey->squared_force))
        return floc_fail(
            self, "at step %" PRId64 ", a force is not finite; check the pair style and the fixes that add forces",
            self->clock->step);
    return FLOC_OK;
}

// With forces other than the spring, FIRE has to find the stable step, from a cautious start.
static struct fire cautious_fire(const struct relax *relax, const struct survey *survey)
{
    const double stable = relax->crowd.stiffness > 0 ? relax->crowd.fire.timestep : INFINITY;
    const double cautious = sqrt(0.1 * relax->overlap * relax->mean_radius / fmax(survey->greatest_force, 1e-100));
    return fire_start(fmin(stable, cautious), fmin(stable, 1e3 * cautious));
}

static bool forces_balance(const struct relax *relax, const struct survey *survey)
{
    const double timestep = relax->crowd.fire.timestep;
    return survey->greatest_force * timestep * timestep <= NEGLIGIBLE_MOVE * relax->overlap * relax->mean_radius;
}

// The margin keeps the promise whichever way an overlap is rounded.
static bool fits(const struct relax *relax, const struct survey *survey)
{
    return survey->greatest_overlap <= relax->overlap * (1 - 1e-9);
}

static bool is_done(const struct relax *relax, const struct survey *survey, int64_t iteration)
{
    if (!fits(relax, survey))
        return iteration > NOBODY_SLEEPS && forces_balance(relax, survey);
    return !relax->crowd.has_other_forces || iteration >= relax->settle;
}

// Particles may be stuck on a wall, or hemmed in by sleepers.
static floc_status help(struct crowd *crowd, int64_t iteration)
{
    crowd_lift_off_walls(crowd, (uint32_t)iteration);
    crowd->least_move = iteration < NOBODY_SLEEPS ? crowd->least_move / 3 : 0;
    return crowd_gather(crowd);
}

static floc_status minimise(floc_instance *self, struct survey *survey, int64_t *iteration)
{
    struct relax *relax = self->data;
    struct crowd *crowd = &relax->crowd;
    FLOC_TRY(take_survey(self, false, survey));
    if (crowd->has_other_forces)
        crowd->fire = cautious_fire(relax, survey);
    // An outdated list misses few contacts, and is good enough to move by. Only the verdict needs a true one.
    for (double travel = 0; !is_done(relax, survey, *iteration);) {
        if (++*iteration > relax->most_iterations)
            return floc_fail(self,
                             "at step %" PRId64 ", particles still overlap by %.3g after %" PRId64
                             " iterations; enlarge the box, or raise 'overlap' or 'iterations'",
                             self->clock->step, survey->greatest_overlap, relax->most_iterations);
        double distance = 0;
        fire_plan_move(&crowd->fire, survey->power, survey->squared_speed, survey->squared_force);
        FLOC_TRY(crowd_move(crowd, &distance));
        if (*iteration >= FIRST_HELP && (*iteration & (*iteration - 1)) == 0 && !fits(relax, survey))
            FLOC_TRY(help(crowd, *iteration));
        travel += distance;
        const bool renews_list = travel > TRAVEL_BETWEEN_LISTS * relax->mean_radius;
        FLOC_TRY(take_survey(self, renews_list, survey));
        const bool seems_done = is_done(relax, survey, *iteration);
        if (seems_done && !renews_list)
            FLOC_TRY(take_survey(self, true, survey));
        if (seems_done || renews_list)
            travel = 0;
    }
    return FLOC_OK;
}

static floc_status relax_particles(floc_instance *self)
{
    const struct relax *relax = self->data;
    struct survey survey;
    int64_t iterations = 0;
    FLOC_TRY(prepare(self));
    FLOC_TRY(minimise(self, &survey, &iterations));
    self->results->scalar = (double)iterations;
    if (survey.greatest_overlap > relax->overlap)
        floc_warn(self,
                  "at step %" PRId64
                  ", forces balance with particles overlapping by %.3g; they have no room to spread",
                  self->clock->step, survey.greatest_overlap);
    return FLOC_OK;
}

static floc_status create(floc_instance *self)
{
    self->results->has_scalar = true;
    return crowd_create(&((struct relax *)self->data)->crowd, self);
}

static const floc_argument arguments[] = {
    {"overlap", FLOC_NUMBER(struct relax, overlap), .form = FLOC_KEYWORD, .unit = "1", .range = "(0,1)",
     .fallback = "0.05", .help = "the greatest that may remain, as a fraction of a contact's summed radii"},
    {"stiffness", FLOC_NUMBER(struct relax, stiffness), .form = FLOC_KEYWORD, .unit = "N/m", .range = FLOC_POSITIVE,
     .fallback = "1e-4", .help = "of the spring; it matters only against other forces"},
    {"settle", FLOC_INTEGER(struct relax, settle), .form = FLOC_KEYWORD, .range = FLOC_NOT_NEGATIVE,
     .fallback = "20",
     .help = "the fewest iterations in a step when other forces act, so that they move particles that already fit"},
    {"iterations", FLOC_INTEGER(struct relax, most_iterations), .form = FLOC_KEYWORD, .range = "[1,inf)",
     .fallback = "100000", .help = "the most in a step, beyond which the run stops"},
    {0},
};

const floc_style fix_relax = {
    .kind = FLOC_FIX,
    .name = "bio/relax",
    .summary = "Shove particles apart until they fit",
    .description =
        "Each step, the group moves towards equilibrium under all forces, until no contact overlaps by more "
        "than `overlap` or the forces balance. Contacts use the pair style, or a linear spring if there is "
        "none. Box faces that are not periodic are hard walls, and particles outside the group are "
        "obstacles. The minimiser is FIRE, and with the spring alone it works only where particles press "
        "on each other. f_ID is the number of iterations in the last step.",
    .example = "fix shove all bio/relax overlap 0.05",
    .arguments = arguments,
    .data_size = sizeof(struct relax),
    .create = create,
    .stages[FLOC_MECHANICS] = relax_particles,
};
