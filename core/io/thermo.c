// The thermo table: a row of values on the screen and in the log every so many steps.
#include "io/output.h"

enum { COLUMN_WIDTH = 14 };

struct thermo {
    floc_list words;
    struct output_column *columns;
    struct schedule schedule;
    struct text line, cell;
    double progress_shown;
};

static floc_status create(floc_instance *self)
{
    struct thermo *thermo = self->data;
    thermo->line.arena = thermo->cell.arena = &instance_of(self)->arena;
    thermo->columns = output_columns_read(self, words_of(thermo->words));
    return thermo->columns ? FLOC_OK : FLOC_FAILED;
}

// The headings that programs which read LAMMPS's logs look for.
static const char *heading_of(const char *label)
{
    static const char *const headings[][2] = {
        {"step", "Step"},   {"atoms", "Atoms"},     {"time", "Time"},       {"dt", "Dt"},
        {"cpu", "CPU"},     {"vol", "Volume"},      {"lx", "Lx"},           {"ly", "Ly"},
        {"lz", "Lz"},       {"density", "Density"}, {"elapsed", "Elapsed"}, {"cpuremain", "CPULeft"},
        {"spcpu", "S/CPU"}, {"tpcpu", "T/CPU"},
    };
    for (int k = 0; k < LENGTH_OF(headings); k++)
        if (same_text(label, headings[k][0]))
            return headings[k][1];
    return label;
}

static void add_cell(struct thermo *thermo, int64_t k, const char *content)
{
    const int heading = (int)strlen(heading_of(thermo->columns[k].label));
    const int width = k == 0 ? 10 : COLUMN_WIDTH;
    text_add_format(&thermo->line, "%s%*s", k > 0 ? " " : "", heading > width ? heading : width, content);
}

static floc_status print_line(floc_instance *self)
{
    struct thermo *thermo = self->data;
    struct console *console = simulation_of(self)->around.console;
    FLOC_TRY(text_status(&thermo->line));
    console_print(console, "%s\n", text_string(&thermo->line));
    return console_flush(console);
}

static floc_status print_headings(floc_instance *self)
{
    struct thermo *thermo = self->data;
    text_clear(&thermo->line);
    for (int64_t k = 0; k < thermo->words.count; k++)
        add_cell(thermo, k, heading_of(thermo->columns[k].label));
    return print_line(self);
}

static floc_status print_row(floc_instance *self)
{
    struct thermo *thermo = self->data;
    text_clear(&thermo->line);
    for (int64_t k = 0; k < thermo->words.count; k++) {
        double value = 0;
        FLOC_TRY(floc_value(self, &thermo->columns[k].formula->public, &value));
        text_clear(&thermo->cell);
        output_add_value(&thermo->cell, "%.8g", value);
        add_cell(thermo, k, text_string(&thermo->cell));
    }
    return print_line(self);
}

static floc_status output(floc_instance *self)
{
    struct thermo *thermo = self->data;
    struct simulation *simulation = simulation_of(self);
    const bool is_first = self->clock->step == simulation->run_first_step;
    if (is_first)
        FLOC_TRY(print_headings(self));
    if (schedule_is_due(&thermo->schedule, self, true) || is_first) {
        FLOC_TRY(print_row(self));
        thermo->progress_shown = 0;
    }
    progress_show(simulation, &thermo->progress_shown);
    return FLOC_OK;
}

static floc_status finish(floc_instance *self)
{
    progress_summarise(simulation_of(self));
    return console_flush(simulation_of(self)->around.console);
}

static const floc_style thermo_output = {
    .kind = FLOC_DUMP,
    .name = "thermo",
    .arguments = (const floc_argument[]){{"columns", FLOC_WORDS(struct thermo, words)}, {0}},
    .data_size = sizeof(struct thermo),
    .create = create,
    .stages[FLOC_OUTPUT] = output,
    .finish = finish,
};

// No script can give a dump this id.
#define THERMO_ID "thermo table"

static struct thermo *thermo_of(const struct simulation *simulation)
{
    const struct instance *instance = simulation_find(simulation, FLOC_DUMP, THERMO_ID);
    return instance ? instance->public.data : NULL;
}

floc_status thermo_attach(struct simulation *simulation, struct words columns)
{
    static const char *const usual[] = {"step", "time", "atoms"};
    struct instance *instance = instance_new(simulation, &thermo_output, THERMO_ID, GROUP_ALL,
                                             columns.count > 0 ? columns : (struct words){usual, LENGTH_OF(usual)});
    if (!instance)
        return FLOC_FAILED;
    const struct thermo *old = thermo_of(simulation);
    if (old)
        ((struct thermo *)instance->public.data)->schedule = old->schedule;
    return simulation_put(simulation, instance);
}

struct interval {
    int64_t steps;
};

static floc_status set_interval(floc_instance *self)
{
    thermo_of(simulation_of(self))->schedule.every = ((const struct interval *)self->data)->steps;
    return FLOC_OK;
}

const floc_style thermo_command = {
    .kind = FLOC_COMMAND,
    .name = "thermo",
    .summary = "Set how often the thermo table gains a row",
    .arguments =
        (const floc_argument[]){
            {"interval", FLOC_INTEGER(struct interval, steps), .range = FLOC_NOT_NEGATIVE,
             .help = "steps between rows; 0 leaves only the first and last of each run"},
            {0},
        },
    .data_size = sizeof(struct interval),
    .create = set_interval,
};

struct layout {
    int style;
    floc_list columns;
};

static floc_status set_layout(floc_instance *self)
{
    return thermo_attach(simulation_of(self), words_of(((const struct layout *)self->data)->columns));
}

static const floc_argument layouts[] = {
    {"one", FLOC_OPTION, .help = "the usual columns"},
    {"custom", FLOC_WORDS(struct layout, columns),
     .help = "each column is a formula with one value, or LABEL=FORMULA"},
    {0},
};

const floc_style thermo_style_command = {
    .kind = FLOC_COMMAND,
    .name = "thermo_style",
    .summary = "Choose the columns of the thermo table",
    .example = "thermo_style custom step days=time/1[d] atoms mass(all) c_film[*]",
    .arguments = (const floc_argument[]){{"style", FLOC_CHOICE(struct layout, style, layouts)}, {0}},
    .data_size = sizeof(struct layout),
    .create = set_layout,
};
