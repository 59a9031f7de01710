// What the files of this library need from each other.
#ifndef FLOC_LIBRARIES_KINETICS_RATES_H
#define FLOC_LIBRARIES_KINETICS_RATES_H

#include "kinetics.h"

// Brings formulas and coefficients up to the clock and the pools, and sets the biomass that rates apply to.
floc_status kinetics_prepare(kinetics *matrix, double *const *weights);

// Fills each process's `biomass`.
void kinetics_weigh_sites(kinetics *matrix);

// Fills each process's `rate` and `supplied`, and nothing else.
floc_status kinetics_find_rates(kinetics *matrix);

static inline int64_t kinetics_items(const kinetics *matrix, const kinetics_process *process)
{
    return process->per_particle ? matrix->self->particles->count : matrix->site_count;
}

#endif
