// What thermo and the dumps share: when they write, and columns that are formulas.
#ifndef FLOC_IO_OUTPUT_H
#define FLOC_IO_OUTPUT_H

#include "base/files.h"
#include "run/simulation.h"

struct schedule {
    int64_t every;
    int64_t last_step;
    bool has_written;
};

#define SCHEDULE_ARGUMENT(owner)                                                                             \
    {                                                                                                        \
        "interval", FLOC_INTEGER(owner, schedule.every), .range = "[1,inf)", .help = "steps between outputs" \
    }

// True once on each step that is a multiple of the interval and, if `at_end`, on the last step of a run.
bool schedule_is_due(struct schedule *schedule, floc_instance *self, bool at_end);

struct output_column {
    const char *label;
    struct formula *formula;
};

// Each word is a formula, or LABEL=FORMULA. The columns live in the instance. NULL means that an error
// is recorded.
struct output_column *output_columns_read(floc_instance *self, struct words words);

// Whole numbers in full, and others with `format`.
void output_add_value(struct text *text, const char *format, double value);

extern const floc_style thermo_command, thermo_style_command, dump_custom, dump_csv, dump_image;

// The instance that writes the thermo table, which every simulation has.
floc_status thermo_attach(struct simulation *simulation, struct words columns);

void progress_show(struct simulation *simulation, double *last_shown);
void progress_summarise(struct simulation *simulation);

#endif
