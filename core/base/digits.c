#include "base/digits.h"

#include <ctype.h>
#include <float.h>
#include <stdlib.h>

enum { SIGNIFICANT = 6, ROOM = 32 };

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

// Lays out so many significant digits as %g does.
static void add_general(struct text *text, bool is_negative, uint64_t digits, int significant, int exponent)
{
    char room[ROOM], *cursor = room + ROOM;
    if (exponent < -4 || exponent >= significant) {
        cursor = put_digits(cursor, (uint64_t)(exponent < 0 ? -exponent : exponent), 2);
        *--cursor = exponent < 0 ? '-' : '+';
        *--cursor = 'e';
        exponent = 0;
    }
    cursor = put_decimal(cursor, digits, significant - 1 - exponent);
    if (is_negative)
        *--cursor = '-';
    text_add(text, cursor, (size_t)(room + ROOM - cursor));
}

void digits_add_six(struct text *text, double value)
{
    uint64_t digits = 0;
    int exponent = 0;
    if (round_to_six(fabs(value), &digits, &exponent))
        add_general(text, value < 0, digits, SIGNIFICANT, exponent);
    else
        text_add_format(text, "%g", value);
}

// ---- All the digits of a double, by way of the 11 further bits of a long double

enum { EXACT_POWERS = 27, MOST_READ_DIGITS = 19 };

// Multiplies by a power of ten with at most two roundings, so to within 2^-63, or says that it cannot.
static bool scale(long double *number, int exponent)
{
    static const long double powers[EXACT_POWERS + 1] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
        1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (LDBL_MANT_DIG < 64 || abs(exponent) > 2 * EXACT_POWERS)
        return false;
    for (int left = abs(exponent); left > 0; left -= EXACT_POWERS) {
        const long double power = powers[left < EXACT_POWERS ? left : EXACT_POWERS];
        *number = exponent < 0 ? *number / power : *number * power;
    }
    return true;
}

// The double nearest to digits * 10^exponent, unless the error of scaling could tip the rounding.
static bool round_to_double(uint64_t digits, int exponent, double *value)
{
    long double number = digits;
    if (!scale(&number, exponent))
        return false;
    *value = (double)(number * (1 - 0x1p-62L));
    return *value == (double)(number * (1 + 0x1p-62L));
}

static bool round_to_seventeen(double size, uint64_t *digits, int *exponent)
{
    if (!(size > 1e-290 && size < 1e290))
        return false;
    *exponent = (int)floor(log10(size));
    long double scaled = size;
    if (!scale(&scaled, 16 - *exponent) || scaled < 1e16L - 0.01L || scaled > 1e17L - 100)
        return false;
    *digits = (uint64_t)(scaled + 0.5L);
    return fabsl(scaled - (long double)*digits) < 0.48L;
}

void digits_add_exact(struct text *text, double value, double factor, double exact)
{
    uint64_t digits = 0;
    int exponent = 0;
    double shorter = 0;
    if (value == 0) {
        text_add_string(text, signbit(value) ? "-0" : "0");
    } else if (round_to_seventeen(fabs(value), &digits, &exponent) && digits % 100 != 50 &&
               round_to_double((digits + 50) / 100, exponent - 14, &shorter)) {
        const bool is_short = copysign(shorter, value) * factor == exact;
        add_general(text, value < 0, is_short ? (digits + 50) / 100 : digits, is_short ? 15 : 17, exponent);
    } else {
        char room[ROOM];
        snprintf(room, sizeof room, "%.15g", value);
        text_add_format(text, "%.*g", strtod(room, NULL) * factor == exact ? 15 : 17, value);
    }
}

static const char *take_digits(const char *cursor, uint64_t *number, int *significant)
{
    for (; *cursor >= '0' && *cursor <= '9'; cursor++) {
        *significant += *significant > 0 || *cursor != '0';
        if (*significant <= MOST_READ_DIGITS)
            *number = 10 * *number + (uint64_t)(*cursor - '0');
    }
    return cursor;
}

size_t digits_read(const char *text, double *value)
{
    uint64_t digits = 0, power = 0;
    int significant = 0, power_digits = 0;
    const char *point = take_digits(text, &digits, &significant);
    const char *end = *point == '.' ? take_digits(point + 1, &digits, &significant) : point;
    const ptrdiff_t decimals = end - point - (*point == '.');
    const char *sign = *end == 'e' || *end == 'E' ? end + 1 : "";
    const char *power_start = sign + (*sign == '-' || *sign == '+');
    if (isdigit((unsigned char)*power_start))
        end = take_digits(power_start, &power, &power_digits);
    if (significant > MOST_READ_DIGITS || power_digits > 3 || decimals > 1000 ||
        !round_to_double(digits, (*sign == '-' ? -(int)power : (int)power) - (int)decimals, value))
        *value = strtod(text, NULL);
    return (size_t)(end - text);
}
