#include "average.h"

#include <inttypes.h>
#include <string.h>

const floc_argument average_spans[] = {
    [SPAN_ONE] = {"one", FLOC_OPTION, .help = "the last"},
    [SPAN_RUNNING] = {"running", FLOC_OPTION, .help = "all so far"},
    [SPAN_WINDOW] = {"window", FLOC_INTEGER(struct average, window), .range = "[1,1e9]",
                     .help = "the last so many"},
    {0},
};

static int64_t rows_of_history(const struct average *average)
{
    return average->span == SPAN_WINDOW ? average->window : 1;
}

static floc_status allocate(floc_instance *self, int64_t width)
{
    struct average *average = self->data;
    const int64_t remembered = rows_of_history(average) * width;
    FLOC_TRY(floc_resize(self, average->sums, width + 1));
    FLOC_TRY(floc_resize(self, average->history, remembered + 1));
    average->width = width;
    average->periods = 0;
    memset(average->sums, 0, (size_t)width * sizeof(double));
    memset(average->history, 0, (size_t)remembered * sizeof(double));
    FLOC_TRY(floc_keep(self, "sums", average->sums, width));
    return floc_keep(self, "history", average->history, remembered);
}

floc_status average_create(floc_instance *self, int64_t width)
{
    struct average *average = self->data;
    if (average->frequency % average->every != 0 || average->repeat > average->frequency / average->every)
        return floc_fail(self,
                         "%" PRId64 " samples, %" PRId64 " steps apart, do not fit a frequency of %" PRId64
                         "; it must be a multiple of the first number, and at least the product of the two",
                         average->repeat, average->every, average->frequency);
    if (average->overwrites && average->old_path)
        return floc_fail(self, "'overwrite' would lose what 'append' is to keep; choose one of them");
    average->last_step = -1;
    FLOC_TRY(floc_keep(self, "samples", &average->samples, 1));
    FLOC_TRY(floc_keep(self, "last step", &average->last_step, 1));
    FLOC_TRY(floc_keep(self, "periods", &average->periods, 1));
    return allocate(self, width);
}

floc_status average_resize(floc_instance *self, int64_t width)
{
    return width == ((const struct average *)self->data)->width ? FLOC_OK : allocate(self, width);
}

bool average_takes_sample(floc_instance *self)
{
    struct average *average = self->data;
    const int64_t step = self->clock->step;
    const int64_t to_go = (average->frequency - step % average->frequency) % average->frequency;
    if (to_go % average->every != 0 || step + to_go < average->start || (double)step == average->last_step)
        return false;
    // A period whose first samples were missed is left out.
    const int64_t earlier = average->repeat - 1 - to_go / average->every;
    if (earlier != 0 &&
        ((double)earlier != average->samples || (double)(step - average->every) != average->last_step))
        return false;
    if (earlier == 0)
        memset(average->sums, 0, (size_t)average->width * sizeof(double));
    average->samples = (double)earlier + 1;
    average->last_step = (double)step;
    return true;
}

void average_end_period(struct average *average)
{
    double *row = average->history + (int64_t)average->periods % rows_of_history(average) * average->width;
    for (int64_t k = 0; k < average->width; k++)
        row[k] = average->sums[k] + (average->span == SPAN_RUNNING ? row[k] : 0);
    average->periods++;
}

double average_result(const struct average *average, int64_t k)
{
    const double rows = fmin(average->periods, (double)rows_of_history(average));
    double total = 0;
    for (int64_t row = 0; row < (int64_t)rows; row++)
        total += average->history[row * average->width + k];
    return rows > 0 ? total / (average->span == SPAN_RUNNING ? average->periods : rows) : 0;
}

floc_status average_open_file(floc_instance *self, int title_lines, title_writer *write_title)
{
    struct average *average = self->data;
    const char *path = average->old_path ? average->old_path : average->new_path;
    if (!path || (average->file && !average->overwrites))
        return FLOC_OK;
    FLOC_TRY(floc_open_file(self, &average->file, path, average->old_path != NULL));
    for (int line = 0; line < title_lines; line++) {
        if (average->titles[line])
            floc_write(self, average->file, "%s", average->titles[line]);
        else
            write_title(self, line);
        floc_write(self, average->file, "\n");
    }
    return floc_flush(self, average->file);
}

// A format of LAMMPS's brings its own separator, as in " %.8g" or ",%g".
void average_write_value(floc_instance *self, double value)
{
    const struct average *average = self->data;
    if (average->format[0] == '%')
        floc_write(self, average->file, " ");
    floc_write_number(self, average->file, average->format, value);
}
