// Geometric regions.
#ifndef FLOC_MODEL_REGION_H
#define FLOC_MODEL_REGION_H

#include <floc/plugin.h>

enum region_shape { REGION_BLOCK, REGION_SPHERE, REGION_CONE, REGION_PLANE, REGION_UNION, REGION_INTERSECT };

// A cylinder is a cone with equal radii.
struct floc_region {
    const char *name; // NULL once deleted; whoever holds the region may go on using it
    enum region_shape shape;
    bool is_outside;        // the region is all that the shape is not
    double low[3], high[3]; // a block; along `axis`, a cone's ends
    double centre[3];       // of a sphere; a point on a cone's axis or in a plane
    double normal[3];
    double radii[2]; // a sphere's is the first; a cone's are at its low and high ends
    int axis;
    floc_region **members;
    int64_t member_count;
};

// A point on the shape's surface is inside the shape.
bool region_contains(const floc_region *region, const double point[3]);

// A box around the region, infinite where there is none.
void region_bounds(const floc_region *region, double low[3], double high[3]);

#endif
