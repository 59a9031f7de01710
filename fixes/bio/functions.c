// The two switches that rate laws are built from. With K = 0 they are sharp, and 0/0 counts as no substrate.
#include "styles.h"

FLOC_KERNEL static void monod(const void *context, int64_t count, const double *const *inputs, double *result)
{
    (void)context;
    const double *substrate = inputs[0], *half_saturation = inputs[1];
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const double sum = half_saturation[k] + substrate[k];
        result[k] = substrate[k] / (sum + (sum == 0));
    }
}

FLOC_KERNEL static void inhibit(const void *context, int64_t count, const double *const *inputs, double *result)
{
    (void)context;
    const double *substrate = inputs[0], *half_saturation = inputs[1];
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const double sum = half_saturation[k] + substrate[k];
        result[k] = (half_saturation[k] + (sum == 0)) / (sum + (sum == 0));
    }
}

static const floc_argument parameters[] = {{.name = "S"}, {.name = "K"}, {0}};

const floc_style function_monod = {
    .kind = FLOC_FUNCTION,
    .name = "monod",
    .summary = "S/(K+S): rises from 0 to 1 as S passes K",
    .arguments = parameters,
    .apply = monod,
};

const floc_style function_inhibit = {
    .kind = FLOC_FUNCTION,
    .name = "inhibit",
    .summary = "K/(K+S): falls from 1 to 0 as S passes K",
    .arguments = parameters,
    .apply = inhibit,
};
