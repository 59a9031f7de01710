// Plasmid transfer. A cell without the plasmid receives it from each carrier that it touches, at a constant
// rate. Daughters inherit it.
#include <floc/plugin.h>

struct conjugation {
    double rate, pilus;
    int64_t seed;
    double *plasmid, *had_plasmid; // now, and before this step
};

static void receive(floc_instance *self, int64_t i)
{
    const struct conjugation *transfer = self->data;
    double donors = 0;
    for (floc_neighbour neighbour = {0}; floc_next_neighbour(self, i, &neighbour);)
        donors += transfer->had_plasmid[neighbour.index];
    if (floc_happens(self, transfer->seed, i, 0, donors * transfer->rate))
        transfer->plasmid[i] = 1;
}

static floc_status create(floc_instance *self)
{
    struct conjugation *transfer = self->data;
    floc_need_neighbours(self, 1, transfer->pilus);
    FLOC_TRY(floc_declare_column(self, &transfer->plasmid, &(floc_column){"plasmid", .on_split = FLOC_COPY}));
    return floc_use_snapshot(self, &transfer->had_plasmid, "plasmid");
}

static const floc_argument arguments[] = {
    {"rate", FLOC_NUMBER(struct conjugation, rate), .unit = "1/s", .range = FLOC_NOT_NEGATIVE,
     .help = "for each donor"},
    {"pilus", FLOC_NUMBER(struct conjugation, pilus), .unit = "m", .range = FLOC_NOT_NEGATIVE,
     .help = "the widest gap"},
    FLOC_SEED_ARGUMENT(struct conjugation),
    {0},
};

static const floc_style style = {
    .kind = FLOC_FIX,
    .name = "conjugation",
    .summary = "A plasmid passes between cells that touch",
    .arguments = arguments,
    .create = create,
    .each[FLOC_BIOLOGY] = receive,
};

FLOC_MODULE(&style)
