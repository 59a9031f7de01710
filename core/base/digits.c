#include "base/digits.h"

enum { SIGNIFICANT = 6, ROOM = 24 };

// Both of these write backwards from `cursor`, and return where they stopped.
static char *put_digits(char *cursor, uint64_t number, int least)
{
    for (; number > 0 || least > 0; number /= 10, least--)
        *--cursor = (char)('0' + number % 10);
    return cursor;
}

static char *put_decimal(char *cursor, uint64_t number, int decimals)
{
    for (; decimals > 0 && number % 10 == 0; decimals--)
        number /= 10;
    for (; decimals > 0; decimals--, number /= 10) {
        *--cursor = (char)('0' + number % 10);
        if (decimals == 1)
            *--cursor = '.';
    }
    return put_digits(cursor, number, 1);
}

void digits_add_integer(struct text *text, int64_t value)
{
    char room[ROOM], *cursor = put_digits(room + ROOM, value < 0 ? -(uint64_t)value : (uint64_t)value, 1);
    if (value < 0)
        *--cursor = '-';
    text_add(text, cursor, (size_t)(room + ROOM - cursor));
}

// Scaling errs by far less than a millionth of the last digit. Where that could tip the rounding or the
// exponent, this gives up.
static bool round_to_six(double size, uint64_t *digits, int *exponent)
{
    if (!(size > 1e-290 && size < 1e290))
        return false;
    *exponent = (int)floor(log10(size));
    const double scaled = size * pow(10, SIGNIFICANT - 1 - *exponent);
    *digits = (uint64_t)(scaled + 0.5);
    return scaled > 99999.99 && *digits <= 999999 && fabs(scaled - (double)*digits) < 0.499999;
}

void digits_add_six(struct text *text, double value)
{
    uint64_t digits = 0;
    int exponent = 0;
    if (!round_to_six(fabs(value), &digits, &exponent)) {
        text_add_format(text, "%g", value);
        return;
    }
    char room[ROOM], *cursor = room + ROOM;
    if (exponent < -4 || exponent >= SIGNIFICANT) {
        cursor = put_digits(cursor, (uint64_t)(exponent < 0 ? -exponent : exponent), 2);
        *--cursor = exponent < 0 ? '-' : '+';
        *--cursor = 'e';
        exponent = 0;
    }
    cursor = put_decimal(cursor, digits, SIGNIFICANT - 1 - exponent);
    if (value < 0)
        *--cursor = '-';
    text_add(text, cursor, (size_t)(room + ROOM - cursor));
}
