#include "formula/operations.h"

#include <floc/plugin.h>

// Defines the loop that applies `expression`, in a and b, to each item.
#define ELEMENTWISE(name, arity, expression)                                                 \
    FLOC_KERNEL static void name(int64_t count, const double *const *inputs, double *result) \
    {                                                                                        \
        const double *first = inputs[0], *last = inputs[(arity)-1];                          \
        _Pragma("omp simd") for (int64_t k = 0; k < count; k++)                              \
        {                                                                                    \
            const double a = first[k], b = last[k];                                          \
            (void)b;                                                                         \
            result[k] = (expression);                                                        \
        }                                                                                    \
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

static void choose(int64_t count, const double *const *inputs, double *result)
{
    for (int64_t k = 0; k < count; k++)
        result[k] = inputs[0][k] != 0 ? inputs[1][k] : inputs[2][k];
}

const struct operation operations[] = {
    {"-", 1, negate, DIMENSION_KEPT},
    {"+", 2, add, DIMENSION_KEPT},
    {"-", 2, subtract, DIMENSION_KEPT},
    {"*", 2, multiply, DIMENSION_PRODUCT},
    {"/", 2, quotient, DIMENSION_QUOTIENT},
    {"%", 2, modulo, DIMENSION_KEPT},
    {"^", 2, power, DIMENSION_POWER},
    {"==", 2, equal, DIMENSION_COMPARED},
    {"!=", 2, unequal, DIMENSION_COMPARED},
    {"<", 2, below, DIMENSION_COMPARED},
    {"<=", 2, at_most, DIMENSION_COMPARED},
    {">", 2, above, DIMENSION_COMPARED},
    {">=", 2, at_least, DIMENSION_COMPARED},
    {"!", 1, logical_not, DIMENSION_LOST},
    {"&&", 2, both, DIMENSION_LOST},
    {"||", 2, either, DIMENSION_LOST},
    {"|^", 2, exactly_one, DIMENSION_LOST},
    {"sqrt", 1, square_root, DIMENSION_ROOT},
    {"exp", 1, exponential, DIMENSION_LOST},
    {"ln", 1, natural_logarithm, DIMENSION_LOST},
    {"log", 1, common_logarithm, DIMENSION_LOST},
    {"abs", 1, magnitude, DIMENSION_KEPT},
    {"sign", 1, sign, DIMENSION_LOST},
    {"sin", 1, sine, DIMENSION_LOST},
    {"cos", 1, cosine, DIMENSION_LOST},
    {"tan", 1, tangent, DIMENSION_LOST},
    {"asin", 1, arcsine, DIMENSION_LOST},
    {"acos", 1, arccosine, DIMENSION_LOST},
    {"atan", 1, arctangent, DIMENSION_LOST},
    {"atan2", 2, angle, DIMENSION_COMPARED},
    {"tanh", 1, hyperbolic_tangent, DIMENSION_LOST},
    {"ceil", 1, round_up, DIMENSION_KEPT},
    {"floor", 1, round_down, DIMENSION_KEPT},
    {"round", 1, round_to_nearest, DIMENSION_KEPT},
    {"min", 2, lesser, DIMENSION_KEPT},
    {"max", 2, greater, DIMENSION_KEPT},
    {"ternary", 3, choose, DIMENSION_LOST},
    {0},
};
