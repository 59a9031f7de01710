#include "styles.h"
#include "terms.h"

static floc_status report_total(floc_instance *self)
{
    const floc_tally *tally = NULL;
    FLOC_TRY(terms_tally(self, &tally));
    self->results->scalar = tally->total_energy;
    return FLOC_OK;
}

static floc_status create_total(floc_instance *self)
{
    self->results->has_scalar = true;
    return require_whole_system(self, "pe");
}

const floc_style compute_pe = {
    .kind = FLOC_COMPUTE,
    .name = "pe",
    .summary = "The potential energy",
    .description = "With no keyword, every term counts. As in LAMMPS, granular contacts have no energy.",
    .arguments = energy_terms,
    .data_size = sizeof(struct terms),
    .create = create_total,
    .report = report_total,
};

static floc_status report_each(floc_instance *self)
{
    const floc_tally *tally = NULL;
    FLOC_TRY(terms_tally(self, &tally));
    for (int64_t i = 0; i < self->particles->count; i++)
        self->results->per_particle[0][i] = floc_in_group(self, i) ? tally->energy[i] : 0;
    return FLOC_OK;
}

static floc_status create_each(floc_instance *self)
{
    self->results->per_particle_width = 1;
    return FLOC_OK;
}

const floc_style compute_pe_atom = {
    .kind = FLOC_COMPUTE,
    .name = "pe/atom",
    .summary = "Each particle's share of the potential energy",
    .description = "Two particles share their energy equally. With no keyword, every term counts.",
    .arguments = energy_terms,
    .data_size = sizeof(struct terms),
    .create = create_each,
    .report = report_each,
};
