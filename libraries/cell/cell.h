// A cell: a core of biomass and inert mass at constant density, inside a shell of EPS.
// `atom_style bio` declares these columns, and every style that works on cells finds them here.
#ifndef FLOC_LIBRARIES_CELL_H
#define FLOC_LIBRARIES_CELL_H

#include <floc/plugin.h>

struct cells {
    double *biomass, *inert, *eps; // the pools
    double *core_density, *eps_density;
    double *outer_diameter; // follows from the rest, as the mass and radius of the core do
};

static inline floc_status cells_find(floc_instance *self, struct cells *cells)
{
    if (!floc_has_column(self, "biomass"))
        return floc_fail(self, "this style works on cells; put 'atom_style bio' before the box is made");
    FLOC_TRY(floc_use_column(self, &cells->biomass, "biomass"));
    FLOC_TRY(floc_use_column(self, &cells->inert, "inert"));
    FLOC_TRY(floc_use_column(self, &cells->eps, "eps"));
    FLOC_TRY(floc_use_column(self, &cells->core_density, "core_density"));
    FLOC_TRY(floc_use_column(self, &cells->eps_density, "eps_density"));
    return floc_use_column(self, &cells->outer_diameter, "outer_diameter");
}

// The nearest place along an axis where a sphere is clear of the box's walls, which are its fixed faces.
static inline double clear_of_walls(const floc_box *box, int axis, double position, double radius)
{
    if (box->periodic[axis])
        return position;
    const double lowest = box->shrinks[axis][0] ? -INFINITY : box->low[axis] + radius;
    const double highest = box->shrinks[axis][1] ? INFINITY : box->high[axis] - radius;
    if (lowest > highest)
        return (lowest + highest) / 2;
    return position < lowest ? lowest : position > highest ? highest : position;
}

// Moves a particle along a direction, as far as the walls allow.
static inline void cell_shift(floc_instance *self, int64_t i, const double direction[3], double distance)
{
    floc_particles *particles = self->particles;
    for (int axis = 0; axis < 3; axis++) {
        double *position = &particles->position[axis][i];
        *position = clear_of_walls(self->box, axis, *position + distance * direction[axis], particles->radius[i]);
    }
}

#endif
