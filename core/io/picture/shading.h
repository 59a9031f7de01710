// The colours of surfaces under the sky.
#ifndef FLOC_IO_PICTURE_SHADING_H
#define FLOC_IO_PICTURE_SHADING_H

#include "io/picture/sky.h"

enum { FLOOR_POINTS = 160 }; // along each side

// The floor's exposure on a lattice, smoothed so that the shadows of single lights do not show.
struct floor_shadow {
    float exposure[FLOOR_POINTS][FLOOR_POINTS];
};

void floor_shadow_cast(struct floor_shadow *shadow, const struct sky *sky, const struct scene *scene);

// The colour of a sphere where it appears at (x, y).
struct colour shade_sphere(const struct sky *sky, const struct camera *viewer, const struct sphere *sphere,
                           double x, double y);
// The colour at (x, y) where no sphere is in the way: the floor, or the paper.
struct colour shade_background(const struct floor_shadow *shadow, const struct camera *viewer,
                               const struct scene *scene, double x, double y);

#endif
