// Functions of the clock, of chance, of whole vectors, and of what the script has defined.
#include "base/random.h"
#include "run/names.h"

floc_status call_read_values(const struct call *call, double *values)
{
    for (int k = 0; k < call->node->count; k++)
        FLOC_TRY(
            formula_branch_value(call->formula, &call->simulation->scope, call->node->operands[k], &values[k]));
    return FLOC_OK;
}

static double time_into_run(const struct call *call)
{
    const floc_clock *clock = &call->simulation->model.clock;
    return (double)(clock->step - clock->first_step) * clock->timestep;
}

static floc_status push_ramp(const struct call *call)
{
    const floc_clock *clock = &call->simulation->model.clock;
    double ends[2] = {0};
    FLOC_TRY(call_read_values(call, ends));
    const double steps = (double)(clock->last_step - clock->first_step);
    const double fraction = steps > 0 ? (double)(clock->step - clock->first_step) / steps : 0;
    return formula_push_constant(call->formula, ends[0] + fraction * (ends[1] - ends[0]));
}

static floc_status push_displacement(const struct call *call)
{
    double values[2] = {0};
    FLOC_TRY(call_read_values(call, values));
    return formula_push_constant(call->formula, values[0] + values[1] * time_into_run(call));
}

static floc_status push_wiggle(const struct call *call)
{
    double values[3] = {0};
    FLOC_TRY(call_read_values(call, values));
    if (values[2] == 0 && !call->simulation->scope.checks_names_only)
        return errors_fail(call->simulation->errors, "%s() needs a period other than 0", call->node->name);
    const double phase = 2 * FLOC_PI / values[2] * time_into_run(call);
    const double wave = same_text(call->node->name, "swiggle") ? sin(phase) : 1 - cos(phase);
    return formula_push_constant(call->formula, values[0] + values[1] * wave);
}

// Random inputs hold the seed in `index`, and the draw and then the two parameters in `parameters`.
static double draw(const struct input *input, int64_t id, bool is_normal)
{
    const int64_t sequence = (int64_t)input->parameters[0];
    const double a = input->parameters[1], b = input->parameters[2];
    if (is_normal)
        return a + b * random_normal(0, input->index, sequence, id, 0);
    return a + (b - a) * random_uniform(0, input->index, sequence, id, 0);
}

static void fill_uniform(const struct input *input, const floc_sample *sample, double *values)
{
    for (int64_t k = 0; k < sample->count; k++)
        values[k] = draw(input, ((const floc_particles *)input->source)->id[sample_item(sample, k)], false);
}

static void fill_normal(const struct input *input, const floc_sample *sample, double *values)
{
    for (int64_t k = 0; k < sample->count; k++)
        values[k] = draw(input, ((const floc_particles *)input->source)->id[sample_item(sample, k)], true);
}

static floc_status push_random(const struct call *call)
{
    struct simulation *simulation = call->simulation;
    const bool is_normal = same_text(call->node->name, "normal");
    double values[3] = {0};
    FLOC_TRY(call_read_values(call, values));
    if (!simulation->scope.checks_names_only)
        simulation->random_draws++;
    const struct input input = {INPUT_PARTICLE, is_normal ? fill_normal : fill_uniform,
                                &simulation->model.particles.public, .index = (int64_t)fmod(values[2], 1e18),
                                .parameters = {(double)simulation->random_draws, values[0], values[1]}};
    if (call->formula->wants_particles)
        return formula_push_input(call->formula, input);
    return formula_push_constant(call->formula, draw(&input, 0, is_normal));
}

static double summarise(const char *name, const double *values, int64_t count)
{
    const double n = (double)count;
    double sum = 0, moment = 0, least = values[0], greatest = values[0];
    for (int64_t k = 0; k < count; k++) {
        sum += values[k];
        moment += ((double)k - (n - 1) / 2) * values[k];
        least = fmin(least, values[k]);
        greatest = fmax(greatest, values[k]);
    }
    if (same_text(name, "min") || same_text(name, "max"))
        return same_text(name, "min") ? least : greatest;
    if (same_text(name, "trap"))
        return sum - (values[0] + values[count - 1]) / 2;
    if (same_text(name, "slope"))
        return count > 1 ? 12 * moment / (n * (n * n - 1)) : 1e20;
    return same_text(name, "ave") ? sum / n : sum;
}

static floc_status push_summary_of(const struct call *call, struct formula *vector)
{
    struct scope *scope = &call->simulation->scope;
    vector->wants_vector = true;
    FLOC_TRY(formula_prepare(vector, scope));
    if (vector->vector_length < 1)
        return errors_fail(call->simulation->errors,
                           "%s() needs a vector, which '%s' is not; for per-particle values use 'compute reduce'",
                           call->node->name, call->node->operands[0]->word);
    double *values = arena_allocate(vector->arena, vector->vector_length, sizeof *values);
    if (!values)
        return FLOC_FAILED;
    formula_evaluate(vector, &(floc_sample){.count = vector->vector_length}, values);
    return formula_push_constant(call->formula, summarise(call->node->name, values, vector->vector_length));
}

static floc_status push_summary(const struct call *call)
{
    struct arena arena = {.errors = call->simulation->errors};
    struct formula vector = formula_branch(call->formula, &arena, call->node->operands[0]);
    const floc_status status = push_summary_of(call, &vector);
    arena_free(&arena);
    return status;
}

static floc_status push_is_defined(const struct call *call)
{
    const struct simulation *simulation = call->simulation;
    const char *category = call->node->operands[0]->word, *name = call->node->operands[1]->word;
    if (same_text(category, "variable"))
        return formula_push_constant(call->formula, variables_find(simulation->around.variables, name) != NULL);
    if (same_text(category, "group"))
        return formula_push_constant(call->formula, groups_find(&simulation->model.groups, name) != 0);
    if (same_text(category, "region"))
        return formula_push_constant(call->formula, model_find_region(&simulation->model, name) != NULL);
    static const floc_kind kinds[] = {FLOC_FIX, FLOC_COMPUTE, FLOC_DUMP};
    for (int k = 0; k < LENGTH_OF(kinds); k++)
        if (same_text(category, kind_command(kinds[k])))
            return formula_push_constant(call->formula, simulation_find(simulation, kinds[k], name) != NULL);
    return errors_fail(simulation->errors,
                       "is_defined() knows variable, group, region, fix, compute and dump, not '%s'", category);
}

// Gives a file variable's value, and moves it on to the next.
static floc_status push_next(const struct call *call)
{
    struct simulation *simulation = call->simulation;
    struct variables *variables = simulation->around.variables;
    const char *name = call->node->operands[0]->word;
    struct variable *variable = variables_require(variables, name);
    if (!variable)
        return FLOC_FAILED;
    if (variable->style != VARIABLE_FILE)
        return errors_fail(simulation->errors, "next() reads a file variable, which '%s' is not", name);
    FLOC_TRY(variable_push(variables, variable, &simulation->scope, call->formula));
    if (!simulation->scope.checks_names_only && variable->current++ == variable->last)
        variables_delete(variables, name);
    return FLOC_OK;
}

const struct function special_functions[] = {
    {"ramp", "FROM,TO", 2, 2, push_ramp},
    {"vdisplace", "START,SPEED", 2, 2, push_displacement},
    {"swiggle", "START,AMPLITUDE,PERIOD", 3, 3, push_wiggle},
    {"cwiggle", "START,AMPLITUDE,PERIOD", 3, 3, push_wiggle},
    {"random", "LOW,HIGH,SEED", 3, 3, push_random},
    {"normal", "MEAN,DEVIATION,SEED", 3, 3, push_random},
    {"is_defined", "CATEGORY,NAME", 2, 2, push_is_defined},
    {"next", "VARIABLE", 1, 1, push_next},
    {"sum", "VECTOR", 1, 1, push_summary},
    {"ave", "VECTOR", 1, 1, push_summary},
    {"min", "VECTOR) or min(A,B", 1, 1, push_summary},
    {"max", "VECTOR) or max(A,B", 1, 1, push_summary},
    {"trap", "VECTOR", 1, 1, push_summary},
    {"slope", "VECTOR", 1, 1, push_summary},
    {0},
};
