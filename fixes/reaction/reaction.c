// fix bio/reaction: one row of a Petersen matrix.
#include "culture.h"
#include "styles.h"

struct reaction {
    kinetics_row row;
    struct culture culture; // used by the first row alone
};

static floc_status create(floc_instance *self)
{
    kinetics_row *row = &((struct reaction *)self->data)->row;
    if (!floc_has_column(self, "biomass"))
        return floc_fail(self, "bio/reaction needs particles that have biomass; use 'atom_style bio'");
    row->self = self;
    FLOC_TRY(floc_use_column(self, &row->biomass, "biomass"));
    return floc_offer(self, KINETICS_ROW, row);
}

static floc_status setup(floc_instance *self)
{
    struct reaction *reaction = self->data;
    self->idle = floc_offered(self, KINETICS_ROW, 0) != &reaction->row;
    return kinetics_resolve_row(&reaction->row);
}

static floc_status start(floc_instance *self)
{
    struct reaction *reaction = self->data;
    return self->idle ? FLOC_OK : culture_start(&reaction->culture, self);
}

static floc_status react(floc_instance *self)
{
    struct reaction *reaction = self->data;
    return culture_advance(&reaction->culture);
}

static const floc_argument term[] = {
    {"name", FLOC_WORD(kinetics_term, name), .help = "a solute, or a pool such as biomass, inert or eps"},
    {"coefficient", FLOC_FORMULA(kinetics_term, coefficient),
     .help = "how much of it one unit of the reaction makes; negative if it is consumed"},
    {0},
};

static const floc_argument arguments[] = {
    {"rate", FLOC_FORMULA(struct reaction, row.rate), .unit = "1/s",
     .help = "the rate per unit of biomass: a formula in solutes, per-particle values, variables and time"},
    {"terms", FLOC_LIST(struct reaction, row.terms, kinetics_term, term), .help = "what the reaction changes"},
    {0},
};

const floc_style fix_reaction = {
    .kind = FLOC_FIX,
    .name = "bio/reaction",
    .summary = "One row of a Petersen matrix: cells turn solutes and pools into each other",
    .description =
        "In each cell of the group, each named solute or pool changes at coefficient x rate x the cell's "
        "`biomass`. A cell sees and changes the solutes of the grid cell that holds its centre. The rate may be "
        "negative. Coefficients are formulas with one value, and are evaluated in every step.\n\n"
        "All rows advance together, at the place of the first one in the script, and together with the "
        "`diffusion` fix: what cells gain is what the liquid loses. Without that fix cells still grow, and "
        "solutes keep their values. Growth is second-order accurate in the timestep.\n\n"
        "Nothing goes negative. A row slows down when a solute or pool that it consumes runs out, even if its "
        "rate does not mention it.",
    .example = "fix grow  HET bio/reaction \"6[1/d] * monod(cod, 4[mg/L]) * monod(o2, 0.2[mg/L])\" &\n"
               "          biomass 1 cod -1/0.63 o2 -0.37/0.63\n"
               "fix decay HET bio/reaction 0.08[1/d] biomass -1 inert 1",
    .arguments = arguments,
    .data_size = sizeof(struct reaction),
    .create = create,
    .setup = setup,
    .start = start,
    .stages[FLOC_BIOLOGY] = react,
};
