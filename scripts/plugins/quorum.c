// Quorum sensing. Cells give off a signal, and are induced while it stands above a threshold around them.
// A reaction whose rate reads `induced` then acts as a gene that the signal switches on.
#include <floc/plugin.h>

struct quorum {
    floc_solute *signal;
    double secretion, threshold;
    double *induced;
};

static void sense(floc_instance *self, int64_t i)
{
    const struct quorum *quorum = self->data;
    quorum->induced[i] = floc_concentration(self, quorum->signal, i) > quorum->threshold;
    floc_release(self, i, quorum->signal, quorum->secretion * self->clock->timestep);
}

static floc_status create(floc_instance *self)
{
    struct quorum *quorum = self->data;
    return floc_declare_column(self, &quorum->induced, &(floc_column){.name = "induced"});
}

static const floc_argument arguments[] = {
    {"signal", FLOC_SOLUTE(struct quorum, signal), .help = "the solute that cells give off and sense"},
    {"secretion", FLOC_NUMBER(struct quorum, secretion), .unit = "mol/s", .range = FLOC_NOT_NEGATIVE,
     .help = "by each cell"},
    {"threshold", FLOC_NUMBER(struct quorum, threshold), .unit = "mol/m3", .help = "above which a cell is induced"},
    {0},
};

static const floc_style style = {
    .kind = FLOC_FIX,
    .name = "quorum",
    .summary = "Cells sense their own crowding through a signal",
    .arguments = arguments,
    .create = create,
    .each[FLOC_BIOLOGY] = sense,
};

FLOC_MODULE(&style)
