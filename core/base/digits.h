// The conversions that fill dumps and data files, with the C library's results and several times its speed.
#ifndef FLOC_BASE_DIGITS_H
#define FLOC_BASE_DIGITS_H

#include "base/text.h"

// As %lld.
void digits_add_integer(struct text *text, int64_t value);
// As %g.
void digits_add_six(struct text *text, double value);
// As %.15g if `exact` is what that text stands for, times `factor`; otherwise as %.17g, which loses nothing.
void digits_add_exact(struct text *text, double value, double factor, double exact);
// As strtod, for text that starts with a digit or a point. Returns the length of the number.
size_t digits_read(const char *text, double *value);

#endif
