// Averages over time, for fix ave/time and fix ave/chunk.
//
// A period of `frequency` steps ends with `repeat` samples, `every` steps apart. The results are the means
// of one period, of all so far, or of the last few.
#ifndef FLOC_FIXES_OUTPUT_AVERAGE_H
#define FLOC_FIXES_OUTPUT_AVERAGE_H

#include "styles.h"

enum span { SPAN_ONE, SPAN_RUNNING, SPAN_WINDOW };

// It must come first in a style's struct, for the rows below to fit.
struct average {
    int64_t every, repeat, frequency, start, window;
    enum span span;
    const char *new_path, *old_path, *format, *titles[3];
    bool overwrites;

    floc_file *file;
    int64_t width;   // values in a sample
    double *sums;    // of this period's samples
    double *history; // the means of earlier periods: a ring of rows, or for a running average their sum
    double samples, last_step, periods;
};

extern const floc_argument average_spans[];

// clang-format off
#define AVERAGE_INTERVALS                                                                                     \
    {"every", FLOC_INTEGER(struct average, every), .range = "[1,1e15]", .help = "steps between samples"},     \
    {"repeat", FLOC_INTEGER(struct average, repeat), .range = "[1,1e15]", .help = "samples in each average"}, \
    {"frequency", FLOC_INTEGER(struct average, frequency), .range = "[1,1e15]",                               \
     .help = "steps between averages; each ends with the sample on such a step"}

#define AVERAGE_KEYWORD(name, row, member) name, row(struct average, member), .form = FLOC_KEYWORD
#define AVERAGE_KEYWORDS                                                                                      \
    {"ave", FLOC_CHOICE(struct average, span, average_spans), .form = FLOC_KEYWORD, .fallback = "one",        \
     .help = "which averages make up the result"},                                                            \
    {AVERAGE_KEYWORD("file", FLOC_WORD, new_path), .help = "write each result to a new file"},                \
    {AVERAGE_KEYWORD("append", FLOC_WORD, old_path), .help = "add each result to a file"},                    \
    {"overwrite", FLOC_FLAG(struct average, overwrites), .help = "keep only the last result in the file"},    \
    {AVERAGE_KEYWORD("format", FLOC_FORMAT, format), .fallback = "%g", .help = "of the values in the file"},  \
    {AVERAGE_KEYWORD("title1", FLOC_WORD, titles[0]), .help = "the file's first line"},                       \
    {AVERAGE_KEYWORD("title2", FLOC_WORD, titles[1]), .help = "its second"},                                  \
    {AVERAGE_KEYWORD("title3", FLOC_WORD, titles[2]), .help = "its third, if it has three"}
// clang-format on

floc_status average_create(floc_instance *self, int64_t width);
// Forgets all samples and periods, if the width is a new one.
floc_status average_resize(floc_instance *self, int64_t width);

// Whether this step is to be sampled. If so it is counted, and the caller adds to `sums`.
bool average_takes_sample(floc_instance *self);
// To be called after the last sample of a period, once `sums` have been made into means.
void average_end_period(struct average *average);
double average_result(const struct average *average, int64_t k);

// Adds the text of a title line that the user has not given.
typedef void title_writer(floc_instance *self, int line);
// Opens the file, if there is one and it is not open or is to be overwritten, and writes its titles.
floc_status average_open_file(floc_instance *self, int title_lines, title_writer *write_title);
void average_write_value(floc_instance *self, double value);

#endif
