// The two conversions that fill a dump, with printf's output and several times its speed.
#ifndef FLOC_BASE_DIGITS_H
#define FLOC_BASE_DIGITS_H

#include "base/text.h"

// As %lld.
void digits_add_integer(struct text *text, int64_t value);
// As %g.
void digits_add_six(struct text *text, double value);

#endif
