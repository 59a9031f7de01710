// The operators and mathematical functions of formulas, each applied to a block of values at a time.
#ifndef FLOC_FORMULA_OPERATIONS_H
#define FLOC_FORMULA_OPERATIONS_H

#include <stdint.h>

// How the dimension of a result follows from its operands'.
enum dimension_rule {
    DIMENSION_LOST,
    DIMENSION_KEPT,     // the operands agree, and the result with them
    DIMENSION_COMPARED, // the operands agree, and the result is a pure number
    DIMENSION_PRODUCT,
    DIMENSION_QUOTIENT,
    DIMENSION_POWER,
    DIMENSION_ROOT,
};

enum { MOST_OPERANDS = 8 };

struct operation {
    const char *name;
    int arity;
    void (*apply)(const void *context, int64_t count, const double *const *inputs, double *result);
    enum dimension_rule rule;
    const void *context;
};

// Ends with {0}.
extern const struct operation operations[];

#endif
