#include "vector.h"

#include <string.h>

// A sum is kept in this many parts, so that the compiler can vectorise it without reordering it.
enum { LANES = 16 };

typedef enum summand { VALUES, MAGNITUDES, PRODUCTS } summand;

struct operation {
    double *result;
    double factor;
    const double *vector, *other;
    summand summand;
};

floc_status vector_create(vector_space space, double **vector)
{
    FLOC_TRY(floc_resize(space.self, *vector, space.length));
    if (space.length > 0)
        memset(*vector, 0, (size_t)space.length * sizeof **vector);
    return FLOC_OK;
}

FLOC_KERNEL static void scale_block(void *context, int64_t begin, int64_t end)
{
    const struct operation operation = *(const struct operation *)context;
#pragma omp simd
    for (int64_t i = begin; i < end; i++)
        operation.result[i] = operation.factor * operation.vector[i];
}

void vector_scale(vector_space space, double *result, double factor, const double *vector)
{
    struct operation operation = {.factor = factor, .vector = vector};
    operation.result = result;
    floc_parallel(space.self, space.length, VECTOR_BLOCK, scale_block, &operation);
}

FLOC_KERNEL static void add_block(void *context, int64_t begin, int64_t end)
{
    const struct operation operation = *(const struct operation *)context;
#pragma omp simd
    for (int64_t i = begin; i < end; i++)
        operation.result[i] += operation.factor * operation.vector[i];
}

void vector_add(vector_space space, double *result, double factor, const double *vector)
{
    struct operation operation = {.factor = factor, .vector = vector};
    operation.result = result;
    floc_parallel(space.self, space.length, VECTOR_BLOCK, add_block, &operation);
}

static inline void add_to_lanes(const struct operation *operation, int64_t first, int count, double *restrict lanes)
{
    const double *values = operation->vector + first;
    switch (operation->summand) {
    // NOLINTNEXTLINE(bugprone-branch-clone): the linter takes all vector loops to be the same
    case VALUES:
#pragma omp simd
        for (int lane = 0; lane < count; lane++)
            lanes[lane] += values[lane];
        break;
    case MAGNITUDES:
#pragma omp simd
        for (int lane = 0; lane < count; lane++)
            lanes[lane] += fabs(values[lane]);
        break;
    case PRODUCTS:
#pragma omp simd
        for (int lane = 0; lane < count; lane++)
            lanes[lane] += values[lane] * operation->other[first + lane];
        break;
    }
}

FLOC_KERNEL static void sum_block(void *context, int64_t begin, int64_t end, double *totals)
{
    double lanes[LANES] = {0};
    for (; begin + LANES <= end; begin += LANES)
        add_to_lanes(context, begin, LANES, lanes);
    add_to_lanes(context, begin, (int)(end - begin), lanes);
    for (int lane = 0; lane < LANES; lane++)
        totals[0] += lanes[lane];
}

static double sum(vector_space space, struct operation operation)
{
    double total = 0;
    floc_reduce(space.self, space.length, VECTOR_BLOCK, sum_block, &operation,
                (floc_totals){.sums = 1, .values = &total});
    return total;
}

double vector_dot(vector_space space, const double *left, const double *right)
{
    return sum(space, (struct operation){.summand = PRODUCTS, .vector = left, .other = right});
}

double vector_sum(vector_space space, const double *vector)
{
    return sum(space, (struct operation){.summand = VALUES, .vector = vector});
}

double vector_magnitude(vector_space space, const double *vector)
{
    return sum(space, (struct operation){.summand = MAGNITUDES, .vector = vector});
}
