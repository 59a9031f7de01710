// Finds the nearest surface at each point of a lattice. It serves the viewer and the lights alike.
#ifndef FLOC_IO_PICTURE_RASTER_H
#define FLOC_IO_PICTURE_RASTER_H

#include "io/picture/camera.h"

// Owners other than the index of a sphere.
enum { OWNER_NONE = -1, OWNER_EDGE = -2 };

// Some rows of what a camera sees.
struct raster {
    int width;
    struct span rows;
    float *nearness; // z of the nearest surface
    int32_t *owner;  // whose surface that is; NULL if nobody asks
};

static inline int64_t raster_index(const struct raster *raster, int x, int y)
{
    return (int64_t)(y - raster->rows.begin) * raster->width + x;
}

void raster_clear(struct raster *raster);
void raster_draw_spheres(struct raster *raster, const struct camera *camera, const struct scene *scene);
// Draws the edges of the scene's box, `width` pixels wide.
void raster_draw_edges(struct raster *raster, const struct camera *camera, const struct scene *scene, double width);

#endif
