#include "run/names.h"
#include "script/commands.h"

#include <inttypes.h>

enum selector { BY_ID, BY_TYPE, BY_GROUP, BY_REGION };
enum property { TYPE_FRACTION, DIAMETER, DENSITY, MASS, OMEGA, ANY_COLUMN };

struct assignment {
    enum property property;
    const char *name;
    floc_formula *values[3];
    int type;
    double fraction;
    int64_t seed;
};

struct set {
    enum selector selector;
    const char *ids;
    floc_type_range types;
    uint64_t group;
    floc_region *region;
    floc_list assignments;

    int64_t *chosen, count;
    double *values;
};

static floc_status choose(floc_instance *self)
{
    struct set *set = self->data;
    const floc_particles *particles = self->particles;
    int64_t first = 1, last = INT64_MAX;
    if (set->selector == BY_ID && !text_to_range(set->ids, &first, &last))
        return floc_fail(self, "'%s' is not an id, or a range of them such as 5*9", set->ids);
    FLOC_TRY(floc_resize(self, set->chosen, particles->count));
    for (int64_t i = 0; i < particles->count; i++) {
        const int64_t id = particles->id[i], type = particles->type[i];
        if (set->selector == BY_ID      ? id >= first && id <= last
            : set->selector == BY_TYPE  ? type >= set->types.first && type <= set->types.last
            : set->selector == BY_GROUP ? (particles->groups[i] & set->group) != 0
                                        : model_in_region(model_of(self), set->region, i))
            set->chosen[set->count++] = i;
    }
    if (set->count == 0)
        floc_warn(self, "set changes no particle; it acts only on those that exist already");
    return floc_resize(self, set->values, set->count);
}

// Evaluates a formula for the chosen particles, and checks that each value is at least `least`.
static floc_status evaluate(floc_instance *self, floc_formula *formula, const char *name, double least)
{
    struct set *set = self->data;
    FLOC_TRY(floc_prepare(self, formula));
    formula_evaluate(formula_of(formula), &(floc_sample){.count = set->count, .particles = set->chosen},
                     set->values);
    for (int64_t k = 0; k < set->count; k++)
        if (!isfinite(set->values[k]) || set->values[k] < least)
            return floc_fail(self, "%s would be %g for particle %" PRId64 "; it must be finite%s", name,
                             set->values[k], self->particles->id[set->chosen[k]],
                             least > 0    ? " and positive"
                             : least == 0 ? " and not negative"
                                          : "");
    return FLOC_OK;
}

static floc_status store(floc_instance *self, double *column)
{
    const struct set *set = self->data;
    struct instance *atom_style = simulation_of(self)->atom_style;
    for (int64_t k = 0; k < set->count; k++) {
        column[set->chosen[k]] = set->values[k];
        if (atom_style && atom_style->style->assigned &&
            !atom_style->style->assigned(&atom_style->public, column, set->chosen[k]))
            return floc_fail(
                self, "%g is impossible for particle %" PRId64 "; no part of it may have a negative mass or size",
                set->values[k], self->particles->id[set->chosen[k]]);
    }
    return FLOC_OK;
}

static floc_status assign_size(floc_instance *self, const struct assignment *assignment)
{
    const struct set *set = self->data;
    const floc_particles *particles = self->particles;
    const enum property property = assignment->property;
    const char *name = property == DIAMETER ? "diameter" : property == DENSITY ? "density" : "mass";
    if (!model_has_sizes(model_of(self)))
        return floc_fail(self, "points have no %s of their own; choose an atom_style such as sphere", name);
    FLOC_TRY(evaluate(self, assignment->values[0], name, property == DIAMETER ? 0 : 1e-300));
    for (int64_t k = 0; k < set->count; k++) {
        const double radius = particles->radius[set->chosen[k]];
        if (property == DIAMETER)
            set->values[k] /= 2;
        else if (property == DENSITY && radius > 0)
            set->values[k] *= floc_sphere_volume(radius);
    }
    return store(self, property == DIAMETER ? particles->radius : particles->mass);
}

static floc_status assign_types(floc_instance *self)
{
    const struct set *set = self->data;
    for (int64_t k = 0; k < set->count; k++) {
        const double type = set->values[k];
        if (type < 1 || type > self->particles->types || type != floor(type))
            return floc_fail(self, "there is no type %g: the box has types 1 to %d", type, self->particles->types);
        model_set_type(model_of(self), set->chosen[k], (int64_t)type);
    }
    return FLOC_OK;
}

static bool is_settable(const struct column *column)
{
    return !column->rules.scratch && (!column->holds_integers || same_text(column->rules.name, "type"));
}

static floc_status assign_column(floc_instance *self, const char *name, floc_formula *formula)
{
    const struct particles *particles = &model_of(self)->particles;
    const struct column *column = particles_find_column(particles, name);
    if (!column || !is_settable(column)) {
        struct suggestion suggestion = {.word = name};
        suggestion_consider(&suggestion, "diameter");
        suggestion_consider(&suggestion, "density");
        for (int c = 0; c < particles->column_count; c++)
            if (is_settable(particles->columns[c]))
                suggestion_consider(&suggestion, particles->columns[c]->rules.name);
        return errors_unknown(simulation_of(self)->errors, "property", &suggestion, "see 'floc -h set'");
    }
    formula_of(formula)->argument = name;
    formula_of(formula)->unit = column->rules.unit;
    FLOC_TRY(evaluate(self, formula, name, -INFINITY));
    return column->holds_integers ? assign_types(self) : store(self, column_reals(column));
}

static floc_status assign(floc_instance *self, const struct assignment *assignment)
{
    const struct set *set = self->data;
    switch (assignment->property) {
    case TYPE_FRACTION:
        for (int64_t k = 0; k < set->count; k++)
            if (floc_random(self, assignment->seed, self->particles->id[set->chosen[k]],
                            (uint32_t)assignment->type) < assignment->fraction)
                model_set_type(model_of(self), set->chosen[k], assignment->type);
        return FLOC_OK;
    case OMEGA:
        FLOC_TRY(assign_column(self, "omegax", assignment->values[0]));
        FLOC_TRY(assign_column(self, "omegay", assignment->values[1]));
        return assign_column(self, "omegaz", assignment->values[2]);
    case ANY_COLUMN: return assign_column(self, assignment->name, assignment->values[0]);
    default: return assign_size(self, assignment);
    }
}

static floc_status set_properties(floc_instance *self)
{
    const struct set *set = self->data;
    FLOC_TRY(model_require_box(model_of(self), "set"));
    FLOC_TRY(choose(self));
    for (int64_t k = 0; k < set->assignments.count; k++) {
        FLOC_TRY(assign(self, (const struct assignment *)set->assignments.items + k));
        simulation_derive(simulation_of(self), 0, self->particles->count);
    }
    return FLOC_OK;
}

#define VALUE(name, k)                                   \
    {                                                    \
        name, FLOC_FORMULA(struct assignment, values[k]) \
    }

static const floc_argument type_fraction[] = {
    {"type", FLOC_TYPE(struct assignment, type)},
    {"fraction", FLOC_NUMBER(struct assignment, fraction), .unit = "1", .range = FLOC_FRACTION},
    {"seed", FLOC_INTEGER(struct assignment, seed)},
    {0},
};

static const floc_argument properties[] = {
    {"type/fraction", FLOC_RECORD(type_fraction), .help = "each particle takes the type with this probability"},
    {"diameter", FLOC_FORMULA(struct assignment, values[0]), .unit = "m", .help = "a sphere keeps its mass"},
    {"density", FLOC_FORMULA(struct assignment, values[0]), .unit = "kg/m3",
     .help = "sets the mass from the present diameter"},
    {"mass", FLOC_FORMULA(struct assignment, values[0]), .unit = "kg", .help = "the diameter stays"},
    {"omega", FLOC_RECORD(FLOC_TABLE(VALUE("x", 0), VALUE("y", 1), VALUE("z", 2))), .help = "angular velocity"},
    {"column", FLOC_RECORD(FLOC_TABLE({"name", FLOC_WORD(struct assignment, name)}, VALUE("value", 0))),
     .form = FLOC_OPTIONAL,
     .help = "type, x, y, z, vx, vy, vz, or any value that the atom style or a fix declares"},
    {0},
};

static const floc_argument selectors[] = {
    {"atom", FLOC_WORD(struct set, ids), .help = "an id, or a range such as 5*9"},
    {"type", FLOC_TYPES(struct set, types), .help = "a type, or a range"},
    {"group", FLOC_GROUP(struct set, group)},
    {"region", FLOC_REGION(struct set, region)},
    {0},
};

static const floc_argument arguments[] = {
    {"selection", FLOC_CHOICE(struct set, selector, selectors), .help = "one of"},
    {"assignments", FLOC_LIST(struct set, assignments, struct assignment,
                              FLOC_TABLE({"property", FLOC_CHOICE(struct assignment, property, properties),
                                          .help = "applied in turn; a value may be a per-particle formula"}))},
    {0},
};

const floc_style set_command = {
    COMMAND("set", struct set, arguments, set_properties),
    .summary = "Change properties of existing particles",
    .example = "set type 1 diameter 1[um] density 150",
};
