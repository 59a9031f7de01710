#include "script/commands.h"

enum style { BY_TYPE, BY_ID, BY_REGION, BY_VARIABLE, UNION, INTERSECT, SUBTRACT, EMPTY, CLEAR, DELETE };

struct membership {
    const char *name;
    enum style style;
    floc_list words;
    floc_region *region;
    const char *variable;
};

// Whole numbers from `first` to `last` in steps of `stride`, or all but those.
struct span {
    int64_t first, last, stride;
    bool is_inverted;
};

static bool read_comparison(struct words words, struct span *span)
{
    const char *sign = words.items[0];
    int64_t value = 0, other = 0;
    if (words.count != (same_text(sign, "<>") ? 3 : 2) || !text_to_integer(words.items[1], &value) ||
        !text_to_integer(words.items[words.count - 1], &other))
        return false;
    const bool is_strict = same_text(sign, "<") || same_text(sign, ">");
    *span = (struct span){value, other, 1, is_strict || same_text(sign, "!=")};
    if (same_text(sign, "<=") || same_text(sign, ">"))
        span->first = 0;
    else if (same_text(sign, ">=") || same_text(sign, "<"))
        span->last = INT64_MAX;
    else
        return same_text(sign, "==") || same_text(sign, "!=") || same_text(sign, "<>");
    return true;
}

// N, FIRST:LAST or FIRST:LAST:STRIDE
static bool read_sequence(const char *word, struct span *span)
{
    char copy[72], *rest = NULL;
    snprintf(copy, sizeof copy, "%s", word);
    int64_t numbers[3] = {0, 0, 1};
    int count = 0;
    for (const char *part = strtok_r(copy, ":", &rest); part; part = strtok_r(NULL, ":", &rest))
        if (count == 3 || !text_to_integer(part, &numbers[count++]))
            return false;
    *span = (struct span){numbers[0], numbers[count > 1], numbers[2], false};
    return count > 0 && span->first >= 0 && span->stride > 0;
}

static bool span_holds(const struct span *span, int64_t value)
{
    return (value >= span->first && value <= span->last && (value - span->first) % span->stride == 0) !=
           span->is_inverted;
}

static floc_status add_by_number(floc_instance *self, uint64_t group)
{
    const struct membership *membership = self->data;
    const struct words words = words_of(membership->words);
    floc_particles *particles = self->particles;
    const bool compares = strchr("<>=!", words.items[0][0]) != NULL, by_type = membership->style == BY_TYPE;
    for (int64_t k = 0; k < (compares ? 1 : words.count); k++) {
        struct span span;
        if (!(compares ? read_comparison(words, &span) : read_sequence(words.items[k], &span)))
            return floc_fail(self, "cannot read '%s'; write numbers, ranges like 2:5, or a comparison like >= 2",
                             words.items[k]);
        if (by_type && !compares && span.first > particles->types)
            floc_warn(self, "there is no type %s: the box has types 1 to %d", words.items[k], particles->types);
        for (int64_t i = 0; i < particles->count; i++)
            if (span_holds(&span, by_type ? particles->type[i] : particles->id[i]))
                particles->groups[i] |= group;
        for (int type = 1; by_type && type <= particles->types; type++)
            if (span_holds(&span, type))
                model_of(self)->groups.of_type[type] |= group;
    }
    return FLOC_OK;
}

static floc_status add_by_variable(floc_instance *self, uint64_t group)
{
    struct arena *arena = &instance_of(self)->arena;
    struct text name = {.arena = arena};
    text_add_format(&name, "v_%s", ((const struct membership *)self->data)->variable);
    struct formula *formula =
        name.failed ? NULL : formula_parse(arena, &simulation_of(self)->scope, text_string(&name));
    double *values = arena_allocate(arena, self->particles->count, sizeof *values);
    if (!formula || !values)
        return FLOC_FAILED;
    FLOC_TRY(floc_prepare(self, &formula->public));
    formula_evaluate(formula, &(floc_sample){.count = self->particles->count}, values);
    for (int64_t i = 0; i < self->particles->count; i++)
        if (values[i] != 0)
            self->particles->groups[i] |= group;
    return FLOC_OK;
}

static bool combination_holds(enum style style, uint64_t first, uint64_t others, uint64_t groups)
{
    if (style == SUBTRACT)
        return (groups & first) && !(groups & others);
    return style == UNION ? (groups & (first | others)) != 0 : (groups & (first | others)) == (first | others);
}

// A combination of groups that were defined by type is defined by type too.
static floc_status add_by_combination(floc_instance *self, uint64_t group)
{
    const struct membership *membership = self->data;
    const struct words words = words_of(membership->words);
    struct groups *groups = &model_of(self)->groups;
    uint64_t first = 0, others = 0, by_type = GROUP_ALL;
    for (int64_t k = 0; k < words.count; k++) {
        const uint64_t operand = groups_require(groups, words.items[k]);
        if (!operand)
            return FLOC_FAILED;
        *(k == 0 ? &first : &others) |= operand;
    }
    for (int64_t i = 0; i < self->particles->count; i++)
        if (combination_holds(membership->style, first, others, self->particles->groups[i]))
            self->particles->groups[i] |= group;
    for (int type = 1; type <= self->particles->types; type++)
        by_type |= groups->of_type[type];
    for (int type = 1; type <= self->particles->types && !((first | others) & ~by_type); type++)
        if (combination_holds(membership->style, first, others, groups->of_type[type] | GROUP_ALL))
            groups->of_type[type] |= group;
    return FLOC_OK;
}

static floc_status empty_group(floc_instance *self)
{
    const struct membership *membership = self->data;
    const struct simulation *simulation = simulation_of(self);
    struct groups *groups = &model_of(self)->groups;
    const uint64_t group = groups_require(groups, membership->name);
    if (!group)
        return FLOC_FAILED;
    for (int k = 0; k < simulation->instance_count && membership->style == DELETE; k++)
        if (simulation->instances[k]->public.group == group)
            return floc_fail(self, "%s '%s' still uses this group; remove it first",
                             kind_command(simulation->instances[k]->style->kind),
                             simulation->instances[k]->public.id);
    for (int64_t i = 0; i < self->particles->count; i++)
        self->particles->groups[i] &= ~group;
    for (int type = 1; type <= self->particles->types; type++)
        groups->of_type[type] &= ~group;
    if (membership->style == DELETE)
        groups_forget(groups, group);
    return FLOC_OK;
}

static floc_status define_group(floc_instance *self)
{
    const struct membership *membership = self->data;
    struct model *model = model_of(self);
    FLOC_TRY(model_require_box(model, "group"));
    if (same_text(membership->name, "all"))
        return membership->style < CLEAR ? FLOC_OK : floc_fail(self, "the group 'all' always holds every particle");
    if (membership->style == CLEAR || membership->style == DELETE)
        return empty_group(self);
    const uint64_t group = groups_find_or_add(&model->groups, membership->name);
    if (!group)
        return FLOC_FAILED;
    switch (membership->style) {
    case BY_TYPE:
    case BY_ID: return add_by_number(self, group);
    case BY_VARIABLE: return add_by_variable(self, group);
    case BY_REGION:
        for (int64_t i = 0; i < self->particles->count; i++)
            if (model_in_region(model, membership->region, i))
                self->particles->groups[i] |= group;
        return FLOC_OK;
    case EMPTY: return FLOC_OK;
    default: return add_by_combination(self, group);
    }
}

static const floc_argument styles[] = {
    {"type", FLOC_WORDS(struct membership, words), .help = "numbers, ranges like 2:5, or a comparison like >= 2"},
    {"id", FLOC_WORDS(struct membership, words), .help = "the same, for ids"},
    {"region", FLOC_REGION(struct membership, region)},
    {"variable", FLOC_WORD(struct membership, variable), .help = "particles for which an atom variable is not 0"},
    {"union", FLOC_WORDS(struct membership, words), .help = "particles in any of these groups"},
    {"intersect", FLOC_WORDS(struct membership, words), .help = "particles in all of them"},
    {"subtract", FLOC_WORDS(struct membership, words), .help = "particles in the first and in none of the others"},
    {"empty", FLOC_OPTION},
    {"clear", FLOC_OPTION, .help = "removes every member"},
    {"delete", FLOC_OPTION},
    {0},
};

static const floc_argument arguments[] = {
    {"name", FLOC_WORD(struct membership, name)},
    {"style", FLOC_CHOICE(struct membership, style, styles), .help = "one of"},
    {0},
};

const floc_style group_command = {
    COMMAND("group", struct membership, arguments, define_group),
    .summary = "Name a set of particles, or add to one",
    .description =
        "A particle that a fix creates or retypes joins the groups that were defined for its new type, and "
        "leaves those of its old one. That includes unions, intersections and differences of such groups. "
        "When a particle splits, both halves keep all of its groups.",
    .example = "group HET type 1",
};
