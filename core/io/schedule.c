// The steps on which thermo or a dump writes.
#include "io/output.h"

#include <inttypes.h>

floc_status schedule_amend(struct schedule *schedule, floc_instance *self, const char *range)
{
    const char *word = schedule->new_interval;
    struct argument_reader *reader = &instance_of(self)->arguments;
    if (!word)
        return FLOC_OK;
    schedule->new_interval = NULL;
    schedule->next = NULL;
    schedule->next_step = -1;
    if (starts_with(word, "v_") && is_name(word))
        return argument_read_value(reader, &(floc_argument){"interval", .type = FLOC_AS_FORMULA}, word,
                                   &schedule->next);
    return argument_read_value(reader, &(floc_argument){"interval", FLOC_AS_INTEGER, .range = range}, word,
                               &schedule->every);
}

// The variable is asked at the start of a run and after each output.
static floc_status follow_variable(struct schedule *schedule, floc_instance *self, bool *is_due)
{
    const int64_t step = self->clock->step;
    const bool is_start = step == simulation_of(self)->run_first_step || schedule->next_step < 0;
    *is_due = !is_start && step >= schedule->next_step;
    if (!is_start && !*is_due)
        return FLOC_OK;
    double next = 0;
    FLOC_TRY(floc_value(self, schedule->next, &next));
    if (next < (double)step + 1)
        return floc_fail(self, "at step %" PRId64 ", %s gives %g as the step of the next output; it must lie ahead",
                         step, schedule->next->text, next);
    schedule->next_step = (int64_t)fmin(next, 9e18);
    return FLOC_OK;
}

floc_status schedule_check(struct schedule *schedule, floc_instance *self, bool at_end, bool *is_due)
{
    const int64_t step = self->clock->step;
    bool is_on_beat = schedule->every > 0 && step % schedule->every == 0;
    if (schedule->next)
        FLOC_TRY(follow_variable(schedule, self, &is_on_beat));
    const struct instance *minimiser = simulation_of(self)->minimiser;
    const bool is_extra = (schedule->writes_first && !schedule->has_written) ||
                          (minimiser && minimiser->public.idle) ||
                          (at_end && step == simulation_of(self)->run_last_step);
    const bool is_done = schedule->has_written && schedule->last_step == step;
    *is_due = (is_on_beat || is_extra) && !is_done && step >= schedule->delay;
    if (*is_due) {
        schedule->has_written = true;
        schedule->last_step = step;
    }
    return FLOC_OK;
}
