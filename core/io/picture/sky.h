// Light comes from a wide sky above and behind the viewer, and a point is as dark as the part of the sky that
// spheres hide from it. That is what makes a packed film read as one body.
#ifndef FLOC_IO_PICTURE_SKY_H
#define FLOC_IO_PICTURE_SKY_H

#include "io/picture/raster.h"

enum { SKY_LIGHTS = 32 };

// The middle of the sky and its brightest part, as a unit vector of the picture.
static const struct point sun = {-0.48, -0.6, 0.64};

struct light {
    double strength;
    struct camera camera;
    struct raster seen;
};

struct sky {
    int light_count; // none if nothing casts a shadow
    struct light lights[SKY_LIGHTS];
    float *memory;
};

// Finds what each light sees of the scene. Fails if memory runs out.
bool sky_create(struct sky *sky, const struct scene *scene, const struct camera *viewer);
void sky_destroy(struct sky *sky);

// The part that arrives of the light that would fall on a surface with nothing in the way.
double sky_exposure(const struct sky *sky, const double position[3], const double normal[3]);

#endif
