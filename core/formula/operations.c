#include "formula/operations.h"

#include <floc/plugin.h>

// Defines the loop that applies `expression`, in a and b, to each item.
#define ELEMENTWISE(name, arity, expression)                                                                      \
    FLOC_KERNEL static void name(const void *context, int64_t count, const double *const *inputs, double *result) \
    {                                                                                                             \
        (void)context;                                                                                            \
        const double *first = inputs[0], *last = inputs[(arity)-1];                                               \
        _Pragma("omp simd") for (int64_t k = 0; k < count; k++)                                                   \
        {                                                                                                         \
            const double a = first[k], b = last[k];                                                               \
            (void)b;                                                                                              \
            result[k] = (expression);                                                                             \
        }                                                                                                         \
    }

ELEMENTWISE(negate, 1, -a)
ELEMENTWISE(add, 2, a + b)
ELEMENTWISE(subtract, 2, a - b)
ELEMENTWISE(multiply, 2, (a * b))
ELEMENTWISE(quotient, 2, a / b)
ELEMENTWISE(modulo, 2, fmod(a, b))
ELEMENTWISE(power, 2, b == 2 ? a * a : pow(a, b))
ELEMENTWISE(equal, 2, a == b)
ELEMENTWISE(unequal, 2, a != b)
ELEMENTWISE(below, 2, a < b)
ELEMENTWISE(at_most, 2, a <= b)
ELEMENTWISE(above, 2, a > b)
ELEMENTWISE(at_least, 2, a >= b)
ELEMENTWISE(logical_not, 1, a == 0)
ELEMENTWISE(both, 2, a != 0 && b != 0)
ELEMENTWISE(either, 2, a != 0 || b != 0)
ELEMENTWISE(exactly_one, 2, (a != 0) != (b != 0))
ELEMENTWISE(square_root, 1, sqrt(a))
ELEMENTWISE(exponential, 1, exp(a))
ELEMENTWISE(natural_logarithm, 1, log(a))
ELEMENTWISE(common_logarithm, 1, log10(a))
ELEMENTWISE(magnitude, 1, fabs(a))
ELEMENTWISE(sign, 1, a < 0 ? -1 : 1)
ELEMENTWISE(sine, 1, sin(a))
ELEMENTWISE(cosine, 1, cos(a))
ELEMENTWISE(tangent, 1, tan(a))
ELEMENTWISE(arcsine, 1, asin(a))
ELEMENTWISE(arccosine, 1, acos(a))
ELEMENTWISE(arctangent, 1, atan(a))
ELEMENTWISE(angle, 2, atan2(a, b))
ELEMENTWISE(hyperbolic_tangent, 1, tanh(a))
ELEMENTWISE(round_up, 1, ceil(a))
ELEMENTWISE(round_down, 1, floor(a))
ELEMENTWISE(round_to_nearest, 1, round(a))
ELEMENTWISE(lesser, 2, a < b || isnan(a) ? a : b)
ELEMENTWISE(greater, 2, a > b || isnan(a) ? a : b)

static void choose(const void *context, int64_t count, const double *const *inputs, double *result)
{
    (void)context;
    for (int64_t k = 0; k < count; k++)
        result[k] = inputs[0][k] != 0 ? inputs[1][k] : inputs[2][k];
}

const struct operation operations[] = {
    {"-", 1, negate, .rule = DIMENSION_KEPT},
    {"+", 2, add, .rule = DIMENSION_KEPT},
    {"-", 2, subtract, .rule = DIMENSION_KEPT},
    {"*", 2, multiply, .rule = DIMENSION_PRODUCT},
    {"/", 2, quotient, .rule = DIMENSION_QUOTIENT},
    {"%", 2, modulo, .rule = DIMENSION_KEPT},
    {"^", 2, power, .rule = DIMENSION_POWER},
    {"==", 2, equal, .rule = DIMENSION_COMPARED},
    {"!=", 2, unequal, .rule = DIMENSION_COMPARED},
    {"<", 2, below, .rule = DIMENSION_COMPARED},
    {"<=", 2, at_most, .rule = DIMENSION_COMPARED},
    {">", 2, above, .rule = DIMENSION_COMPARED},
    {">=", 2, at_least, .rule = DIMENSION_COMPARED},
    {"!", 1, logical_not, .rule = DIMENSION_LOST},
    {"&&", 2, both, .rule = DIMENSION_LOST},
    {"||", 2, either, .rule = DIMENSION_LOST},
    {"|^", 2, exactly_one, .rule = DIMENSION_LOST},
    {"sqrt", 1, square_root, .rule = DIMENSION_ROOT},
    {"exp", 1, exponential, .rule = DIMENSION_LOST},
    {"ln", 1, natural_logarithm, .rule = DIMENSION_LOST},
    {"log", 1, common_logarithm, .rule = DIMENSION_LOST},
    {"abs", 1, magnitude, .rule = DIMENSION_KEPT},
    {"sign", 1, sign, .rule = DIMENSION_LOST},
    {"sin", 1, sine, .rule = DIMENSION_LOST},
    {"cos", 1, cosine, .rule = DIMENSION_LOST},
    {"tan", 1, tangent, .rule = DIMENSION_LOST},
    {"asin", 1, arcsine, .rule = DIMENSION_LOST},
    {"acos", 1, arccosine, .rule = DIMENSION_LOST},
    {"atan", 1, arctangent, .rule = DIMENSION_LOST},
    {"atan2", 2, angle, .rule = DIMENSION_COMPARED},
    {"tanh", 1, hyperbolic_tangent, .rule = DIMENSION_LOST},
    {"ceil", 1, round_up, .rule = DIMENSION_KEPT},
    {"floor", 1, round_down, .rule = DIMENSION_KEPT},
    {"round", 1, round_to_nearest, .rule = DIMENSION_KEPT},
    {"min", 2, lesser, .rule = DIMENSION_KEPT},
    {"max", 2, greater, .rule = DIMENSION_KEPT},
    {"ternary", 3, choose, .rule = DIMENSION_LOST},
    {0},
};
