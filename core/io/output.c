#include "io/output.h"

bool schedule_is_due(struct schedule *schedule, floc_instance *self, bool at_end)
{
    const int64_t step = self->clock->step;
    const bool is_on_beat = schedule->every > 0 && step % schedule->every == 0;
    if (!is_on_beat && !(at_end && step == simulation_of(self)->run_last_step))
        return false;
    if (schedule->has_written && schedule->last_step == step)
        return false;
    schedule->has_written = true;
    schedule->last_step = step;
    return true;
}

// The = of a label, as opposed to those in ==, !=, <= and >=.
static const char *find_label_end(const char *word)
{
    const char *sign = strchr(word, '=');
    return sign && sign > word && sign[1] != '=' && !strchr("!<>", sign[-1]) ? sign : NULL;
}

struct output_column *output_columns_read(floc_instance *self, struct words words)
{
    struct instance *instance = instance_of(self);
    struct output_column *columns = arena_allocate(&instance->arena, words.count, sizeof *columns);
    for (int64_t k = 0; columns && k < words.count; k++) {
        const char *word = words.items[k], *sign = find_label_end(word);
        floc_formula *formula = NULL;
        const floc_argument row = {"column", .type = FLOC_AS_FORMULA};
        columns[k].label = arena_copy_text(&instance->arena, word, sign ? (size_t)(sign - word) : strlen(word));
        if (!columns[k].label ||
            argument_read_value(&instance->arguments, &row, sign ? sign + 1 : word, &formula) != FLOC_OK)
            return NULL;
        columns[k].formula = formula_of(formula);
    }
    return columns;
}

void output_add_value(struct text *text, const char *format, double value)
{
    if (fabs(value) < 1e15 && value == (double)(long long)value)
        text_add_format(text, "%lld", (long long)value);
    else
        text_add_number(text, format, value);
}
