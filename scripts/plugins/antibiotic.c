// Killing with persisters. A drug kills active cells at the rate kill * C/(EC50 + C). Cells also fall dormant
// and wake at random, and the dormant ones survive it.
#include <floc/plugin.h>

enum draw { SWITCHING, KILLING };

struct antibiotic {
    floc_solute *drug;
    double kill, ec50, sleep, wake;
    int64_t seed;
    double *dormant;
};

static void treat(floc_instance *self, int64_t i)
{
    const struct antibiotic *model = self->data;
    const double dose = floc_concentration(self, model->drug, i);
    if (floc_happens(self, model->seed, i, SWITCHING, model->dormant[i] ? model->wake : model->sleep))
        model->dormant[i] = !model->dormant[i];
    if (!model->dormant[i] &&
        floc_happens(self, model->seed, i, KILLING, model->kill * dose / (model->ec50 + dose)))
        floc_remove(self, i);
}

static floc_status create(floc_instance *self)
{
    struct antibiotic *model = self->data;
    return floc_declare_column(self, &model->dormant, &(floc_column){.name = "dormant"});
}

static const floc_argument arguments[] = {
    {"drug", FLOC_SOLUTE(struct antibiotic, drug), .help = "the solute that kills"},
    {"kill", FLOC_NUMBER(struct antibiotic, kill), .unit = "1/s", .help = "the rate at a high dose"},
    {"ec50", FLOC_NUMBER(struct antibiotic, ec50), .unit = "kg/m3", .range = FLOC_POSITIVE,
     .help = "halves that rate"},
    {"sleep", FLOC_NUMBER(struct antibiotic, sleep), .unit = "1/s", .help = "the rate of falling dormant"},
    {"wake", FLOC_NUMBER(struct antibiotic, wake), .unit = "1/s", .help = "the rate of waking"},
    FLOC_SEED_ARGUMENT(struct antibiotic),
    {0},
};

static const floc_style style = {
    .kind = FLOC_FIX,
    .name = "antibiotic",
    .summary = "A drug kills all but the dormant cells",
    .arguments = arguments,
    .create = create,
    .each[FLOC_BIOLOGY] = treat,
};

FLOC_MODULE(&style)
