// Takes particles out of a region at random: a drain, or an outlet.
#include "styles.h"

#include <stdlib.h>

struct ticket {
    double number;
    int64_t particle;
};

struct evaporate {
    int64_t every, most, seed;
    floc_region *region;
    bool takes_molecules;
    double removed;
    struct ticket *tickets;
};

static int compare_tickets(const void *a, const void *b)
{
    const struct ticket *first = a, *second = b;
    return (first->number > second->number) - (first->number < second->number);
}

// Each candidate draws a number by its id, and the lowest go, so the order of the particles does not matter.
static floc_status remove_if_due(floc_instance *self)
{
    struct evaporate *evaporate = self->data;
    if (self->clock->step % evaporate->every != 0)
        return FLOC_OK;
    FLOC_TRY(floc_resize(self, evaporate->tickets, self->particles->count));
    int64_t count = 0;
    for (int64_t i = 0; i < self->particles->count; i++)
        if (floc_in_group(self, i) && floc_in_region(self, evaporate->region, i))
            evaporate->tickets[count++] =
                (struct ticket){floc_random(self, evaporate->seed, self->particles->id[i], 0), i};
    if (count > evaporate->most) {
        qsort(evaporate->tickets, (size_t)count, sizeof *evaporate->tickets, compare_tickets);
        count = evaporate->most;
    }
    for (int64_t k = 0; k < count; k++)
        floc_remove(self, evaporate->tickets[k].particle);
    evaporate->removed += (double)count;
    return FLOC_OK;
}

static floc_status report(floc_instance *self)
{
    self->results->scalar = ((const struct evaporate *)self->data)->removed;
    return FLOC_OK;
}

static floc_status create(floc_instance *self)
{
    struct evaporate *evaporate = self->data;
    if (evaporate->takes_molecules)
        return floc_fail(self, "floc has no molecules; remove 'molecule yes'");
    self->results->has_scalar = true;
    return floc_keep(self, "removed", &evaporate->removed, 1);
}

static const floc_argument arguments[] = {
    {"every", FLOC_INTEGER(struct evaporate, every), .range = "[1,inf)", .help = "act on multiples of this step"},
    {"most", FLOC_INTEGER(struct evaporate, most), .range = "[1,inf)",
     .help = "how many to remove each time, if there are that many"},
    {"region", FLOC_REGION(struct evaporate, region), .help = "from which they go"},
    {"seed", FLOC_INTEGER(struct evaporate, seed), .help = "of the random numbers"},
    {"molecule", FLOC_SWITCH(struct evaporate, takes_molecules), .form = FLOC_KEYWORD, .help = "must be no"},
    {0},
};

const floc_style fix_evaporate = {
    .kind = FLOC_FIX,
    .name = "evaporate",
    .summary = "Remove particles from a region at random",
    .description = "f_ID counts the particles removed so far.",
    .example = "fix drain all evaporate 100 10 outlet 4711",
    .arguments = arguments,
    .data_size = sizeof(struct evaporate),
    .create = create,
    .stages[FLOC_AFTER_MOVE] = remove_if_due,
    .report = report,
};
