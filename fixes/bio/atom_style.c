// atom_style bio: declares a cell's columns, and keeps its mass and size true to its pools.
#include "styles.h"

#include <string.h>

#define NEW_RADIUS 0.5e-6
#define NEW_DENSITY 150.0
#define NEW_EPS_DENSITY 30.0

struct bio {
    struct cells cells;
    double *radius, *mass;
};

// The radius of a sphere. The library's cbrt does not vectorise, and would cost more than all of growth.
// A third of the exponent is a first guess at volume^(-1/3), and each Newton step doubles its digits.
static inline double radius_of(double volume)
{
    const double cube = volume * (3 / (4 * FLOC_PI));
    uint64_t bits = 0;
    memcpy(&bits, &cube, sizeof bits);
    bits = (uint64_t)(0x553EE96AU - (uint32_t)(bits >> 32) / 3) << 32;
    double inverse = 0;
    memcpy(&inverse, &bits, sizeof inverse);
#pragma GCC unroll 5
    for (int k = 0; k < 5; k++)
        inverse += inverse * (1 - cube * inverse * inverse * inverse) * (1.0 / 3);
    return cube * inverse * inverse;
}

FLOC_KERNEL static void derive(floc_instance *self, int64_t begin, int64_t end)
{
    const struct bio bio = *(const struct bio *)self->data;
    const struct cells cells = bio.cells;
#pragma omp simd
    for (int64_t i = begin; i < end; i++) {
        bio.mass[i] = cells.biomass[i] + cells.inert[i];
        const double core = bio.mass[i] / cells.core_density[i];
        bio.radius[i] = radius_of(core);
        cells.outer_diameter[i] = 2 * radius_of(core + cells.eps[i] / cells.eps_density[i]);
    }
}

// A new size or mass gives a core of pure biomass, and a new outer diameter a shell that fills it.
static bool assigned(floc_instance *self, const double *column, int64_t i)
{
    const struct bio *bio = self->data;
    const struct cells *cells = &bio->cells;
    const double volume = floc_sphere_volume(bio->radius[i]);
    if (column == bio->mass && volume > 0)
        cells->core_density[i] = bio->mass[i] / volume;
    if (column == bio->mass || column == bio->radius) {
        cells->biomass[i] = column == bio->mass ? bio->mass[i] : cells->core_density[i] * volume;
        cells->inert[i] = 0;
    }
    if (column == cells->outer_diameter) {
        const double shell = floc_sphere_volume(cells->outer_diameter[i] / 2) - volume;
        cells->eps[i] = fabs(shell) < 1e-12 * volume ? 0 : cells->eps_density[i] * shell;
    }
    return cells->biomass[i] >= 0 && cells->inert[i] >= 0 && cells->eps[i] >= 0 && cells->core_density[i] > 0 &&
           cells->eps_density[i] > 0;
}

static floc_status create(floc_instance *self)
{
    struct bio *bio = self->data;
    struct cells *cells = &bio->cells;
    const double mass = NEW_DENSITY * floc_sphere_volume(NEW_RADIUS);
    const struct {
        double **values;
        floc_column column;
    } columns[] = {
        {&bio->radius, {"radius", .initial = NEW_RADIUS}},
        {&bio->mass, {"mass", .initial = mass}},
        {&cells->biomass, {"biomass", FLOC_SHARE, mass, .unit = "kg"}},
        {&cells->inert, {"inert", FLOC_SHARE, .unit = "kg"}},
        {&cells->eps, {"eps", FLOC_SHARE, .unit = "kg"}},
        {&cells->core_density, {"core_density", FLOC_COPY, NEW_DENSITY, .unit = "kg/m3"}},
        {&cells->eps_density, {"eps_density", FLOC_COPY, NEW_EPS_DENSITY, .unit = "kg/m3"}},
        {&cells->outer_diameter, {"outer_diameter", FLOC_COPY, 2 * NEW_RADIUS, .unit = "m"}},
    };
    for (size_t k = 0; k < sizeof columns / sizeof *columns; k++)
        FLOC_TRY(floc_declare_column(self, columns[k].values, &columns[k].column));
    return FLOC_OK;
}

const floc_style atom_style_bio = {
    .kind = FLOC_ATOM_STYLE,
    .name = "bio",
    .summary = "Cells: spheres with the mass pools biomass, inert and eps",
    .description =
        "`biomass` and `inert` make up the core, whose density is constant, and `eps` is a shell around it. "
        "`mass`, `diameter` and contacts refer to the core, and `outer_diameter` to the shell. "
        "`set ... diameter D density RHO` gives a core of pure biomass; `set` can also give each pool, or "
        "the outer diameter. A new cell is 1 µm across, with a density of 150 kg/m3 and no shell.",
    .data_size = sizeof(struct bio),
    .create = create,
    .derive = derive,
    .assigned = assigned,
    .thermo_columns = (const char *const[]){"step", "time", "atoms", "Mass=mass(all)", NULL},
    // The last is that of Gupta et al. (2015), whose cells carry their own concentrations.
    .data_forms = (const char *const[]){"diameter density x y z outer_diameter", "diameter density x y z",
                                        "diameter density x y z outer_diameter sub o2 nh4 no2 no3", NULL},
};
