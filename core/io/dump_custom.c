// Snapshots of particles in LAMMPS's text format.
#include "io/output.h"

#include <inttypes.h>

struct snapshots {
    struct schedule schedule;
    const char *pattern;
    floc_list words;
    struct output_column *columns;
    FILE *file;
};

static floc_status create(floc_instance *self)
{
    struct snapshots *dump = self->data;
    dump->columns = output_columns_read(self, words_of(dump->words));
    return dump->columns ? FLOC_OK : FLOC_FAILED;
}

static void add_header(floc_instance *self, struct text *text, int64_t count)
{
    const struct snapshots *dump = self->data;
    const struct model *model = model_of(self);
    text_add_format(text, "ITEM: TIMESTEP\n%" PRId64 "\nITEM: NUMBER OF ATOMS\n%" PRId64 "\nITEM: BOX BOUNDS",
                    self->clock->step, count);
    for (int axis = 0; axis < 3; axis++)
        text_add_format(text, " %.2s", model->faces[axis]);
    for (int axis = 0; axis < 3; axis++)
        text_add_format(text, "\n%.16e %.16e", self->box->low[axis], self->box->high[axis]);
    text_add_string(text, "\nITEM: ATOMS");
    for (int64_t k = 0; k < dump->words.count; k++) {
        // Readers split this line at blanks.
        text_add_string(text, " ");
        for (const char *label = dump->columns[k].label; *label; label++)
            text_add(text, strchr(" \t\n", *label) ? "_" : label, 1);
    }
    text_add_string(text, "\n");
}

static void add_rows(const struct snapshots *dump, const floc_sample *sample, double *values, struct text *text)
{
    const int64_t width = dump->words.count;
    for (int64_t c = 0; c < width; c++)
        formula_evaluate(dump->columns[c].formula, sample, values + c * FLOC_BLOCK);
    for (int64_t k = 0; k < sample->count; k++)
        for (int64_t c = 0; c < width; c++) {
            output_add_value(text, &dump->columns[c], "%g", values[c * FLOC_BLOCK + k]);
            text_add_string(text, c + 1 < width ? " " : "\n");
        }
}

static floc_status write_snapshot(floc_instance *self, struct arena *arena)
{
    struct snapshots *dump = self->data;
    for (int64_t c = 0; c < dump->words.count; c++)
        FLOC_TRY(floc_prepare(self, &dump->columns[c].formula->public));
    int64_t count = 0;
    const int64_t *order = particles_in_id_order(&model_of(self)->particles, self->group, arena, &count);
    double *values = arena_allocate(arena, dump->words.count * FLOC_BLOCK, sizeof *values);
    struct text path = {.arena = arena}, text = {.arena = arena};
    file_name_for_step(&path, dump->pattern, self->clock->step, 0);
    if (!order || !values || path.failed)
        return FLOC_FAILED;
    if (!dump->file)
        dump->file = file_open_output(arena->errors, text_string(&path), false);
    if (!dump->file)
        return FLOC_FAILED;

    add_header(self, &text, count);
    for (int64_t first = 0; first < count; first += FLOC_BLOCK) {
        const int64_t length = count - first < FLOC_BLOCK ? count - first : FLOC_BLOCK;
        add_rows(dump, &(floc_sample){.count = length, .particles = order + first}, values, &text);
        FLOC_TRY(file_write(arena->errors, dump->file, text_string(&path), &text));
        text_clear(&text);
    }
    return file_write(arena->errors, dump->file, text_string(&path), &text);
}

static void close_file(floc_instance *self)
{
    struct snapshots *dump = self->data;
    if (dump->file)
        fclose(dump->file);
    dump->file = NULL;
}

static floc_status output(floc_instance *self)
{
    struct snapshots *dump = self->data;
    bool is_due = false;
    FLOC_TRY(schedule_check(&dump->schedule, self, false, &is_due));
    if (!is_due)
        return FLOC_OK;
    struct arena arena = {.errors = simulation_of(self)->errors};
    const floc_status status = write_snapshot(self, &arena);
    arena_free(&arena);
    if (strchr(dump->pattern, '*'))
        close_file(self);
    return status;
}

static const floc_argument arguments[] = {
    SCHEDULE_ARGUMENT(struct snapshots),
    {"file", FLOC_WORD(struct snapshots, pattern),
     .help = "the file to write; a * in it gives one file for each step"},
    {"column", FLOC_WORDS(struct snapshots, words), .help = "a per-particle value or formula, or LABEL=FORMULA"},
    {0},
};

const floc_style dump_custom = {
    .kind = FLOC_DUMP,
    .name = "custom",
    .summary = "Write the group's particles in LAMMPS's text format, which OVITO and others read",
    .description = "Rows are in order of id. A solute's name gives its concentration around each particle.",
    .example = "dump cells all custom 100 cells.dump id type x y z diameter o2",
    .arguments = arguments,
    .data_size = sizeof(struct snapshots),
    .create = create,
    .stages[FLOC_OUTPUT] = output,
    .destroy = close_file,
};
