// The fix behind `group NAME dynamic PARENT`. Its own group is the parent.
#include "script/commands/editing.h"

struct conditions {
    floc_region *region;
    const char *variable, *property;
    int64_t every;

    uint64_t group;
    floc_formula *formula;
    double *column;
    double has_chosen; // restart files keep it
};

static floc_status create(floc_instance *self)
{
    struct conditions *conditions = self->data;
    conditions->group = groups_find(&model_of(self)->groups, strchr(self->id, ' ') + 1);
    FLOC_TRY(floc_keep(self, "has chosen", &conditions->has_chosen, 1));
    if (conditions->property)
        FLOC_TRY(floc_use_column(self, &conditions->column, conditions->property));
    if (conditions->variable)
        conditions->formula = variable_formula(self, conditions->variable);
    return conditions->variable && !conditions->formula ? FLOC_FAILED : FLOC_OK;
}

static void choose_block(void *context, int64_t begin, int64_t end)
{
    floc_instance *self = context;
    const struct conditions *conditions = self->data;
    double values[FLOC_BLOCK];
    if (conditions->formula)
        floc_evaluate(self, conditions->formula, &(floc_sample){.count = end - begin, .first = begin}, values);
    for (int64_t i = begin; i < end; i++) {
        const bool belongs = floc_in_group(self, i) && (!conditions->formula || values[i - begin] != 0) &&
                             (!conditions->column || conditions->column[i] != 0) &&
                             (!conditions->region || floc_in_region(self, conditions->region, i));
        self->particles->groups[i] =
            (self->particles->groups[i] & ~conditions->group) | (belongs ? conditions->group : 0);
    }
}

static floc_status choose(floc_instance *self)
{
    struct conditions *conditions = self->data;
    conditions->has_chosen = 1;
    if (conditions->formula)
        FLOC_TRY(floc_prepare(self, conditions->formula));
    note_regrouping(self);
    return floc_each_block(self, choose_block);
}

static floc_status choose_unless_resuming(floc_instance *self)
{
    return self->clock->is_resuming && ((const struct conditions *)self->data)->has_chosen != 0 ? FLOC_OK
                                                                                                : choose(self);
}

static floc_status choose_if_due(floc_instance *self)
{
    return self->clock->step % ((const struct conditions *)self->data)->every == 0 ? choose(self) : FLOC_OK;
}

static const floc_argument arguments[] = {
    {"region", FLOC_REGION(struct conditions, region), .form = FLOC_KEYWORD},
    {"var", FLOC_WORD(struct conditions, variable), .form = FLOC_KEYWORD},
    {"property", FLOC_WORD(struct conditions, property), .form = FLOC_KEYWORD},
    {"every", FLOC_INTEGER(struct conditions, every), .form = FLOC_KEYWORD, .range = "[1,inf)", .fallback = "1"},
    {0},
};

const floc_style dynamic_group_keeper = {
    .kind = FLOC_FIX,
    .name = "dynamic",
    .arguments = arguments,
    .data_size = sizeof(struct conditions),
    .create = create,
    .setup = choose_unless_resuming,
    .stages[FLOC_AFTER_MOVE] = choose_if_due,
};
