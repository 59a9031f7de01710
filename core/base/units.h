// Units on numbers, such as 30[mg/L], and the systems that the `units` command chooses between.
#ifndef FLOC_BASE_UNITS_H
#define FLOC_BASE_UNITS_H

#include "base/errors.h"

enum base_quantity { QUANTITY_LENGTH, QUANTITY_MASS, QUANTITY_TIME, QUANTITY_AMOUNT, QUANTITY_COUNT };

struct dimension {
    double powers[QUANTITY_COUNT];
};

// A value in the unit is multiplier / divisor in SI. Dividing by a power of ten is exact where
// multiplying by its inverse is not, so 40[um] is the very same number as 40e-6.
struct unit {
    double multiplier, divisor;
    struct dimension dimension;
};

floc_status unit_parse(struct errors *errors, const char *text, size_t length, struct unit *unit);

bool dimensions_equal(const struct dimension *a, const struct dimension *b);
// a times b to the given power.
struct dimension dimension_product(const struct dimension *a, const struct dimension *b, double power);

struct dimension_name {
    char text[96];
};

// "a length", or for an uncommon one "a value in m^2 s^-3".
struct dimension_name dimension_name(const struct dimension *dimension);

// Fails unless `found` is the dimension of `units`, which reads like "m/s" or "kg/m3 or mol/m3".
floc_status dimension_check(struct errors *errors, const char *what, const char *text,
                            const struct dimension *found, const char *units);

enum unit_system { UNITS_LJ, UNITS_SI, UNITS_CGS, UNITS_MICRO };

#endif
