// Each shape is convex, so a point is no nearer to its surface than to the face that it is farthest beyond, or
// least within. The surface of a combination is made of parts of its members'.
#include "model/clearance.h"

struct points {
    int64_t count;
    const double *along[3];
};

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double nearer(double clearance, double beyond)
{
    return fabs(beyond) < clearance ? fabs(beyond) : clearance;
}

FLOC_KERNEL static void clear_block(const struct region_geometry block, const struct points points,
                                    double *clearances)
{
#pragma omp simd
    for (int64_t k = 0; k < points.count; k++) {
        double beyond = -INFINITY;
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++)
            beyond = larger(
                beyond, larger(block.low[axis] - points.along[axis][k], points.along[axis][k] - block.high[axis]));
        clearances[k] = nearer(clearances[k], beyond);
    }
}

FLOC_KERNEL static void clear_sphere(const struct region_geometry sphere, const struct points points,
                                     double *clearances)
{
#pragma omp simd
    for (int64_t k = 0; k < points.count; k++) {
        const double x = points.along[0][k] - sphere.centre[0], y = points.along[1][k] - sphere.centre[1],
                     z = points.along[2][k] - sphere.centre[2];
        clearances[k] = nearer(clearances[k], sqrt(x * x + y * y + z * z) - sphere.radii[0]);
    }
}

FLOC_KERNEL static void clear_plane(const floc_region *plane, const struct points points, double *clearances)
{
    const double *normal = plane->normal, *centre = plane->now.centre;
#pragma omp simd
    for (int64_t k = 0; k < points.count; k++)
        clearances[k] = nearer(clearances[k], normal[0] * (points.along[0][k] - centre[0]) +
                                                  normal[1] * (points.along[1][k] - centre[1]) +
                                                  normal[2] * (points.along[2][k] - centre[2]));
}

FLOC_KERNEL static void clear_cone(const struct region_geometry cone, int axis, const struct points points,
                                   double *clearances)
{
    const int first = (axis + 1) % 3, second = (axis + 2) % 3;
    const double *us = points.along[first], *vs = points.along[second], *heights = points.along[axis];
    const double centre_u = cone.centre[first], centre_v = cone.centre[second];
    const double low = cone.low[axis], high = cone.high[axis];
    const double slope = (cone.radii[1] - cone.radii[0]) / (high - low), cosine = 1 / hypot(1, slope);
    const double base = slope == 0 ? 0 : low;
#pragma omp simd
    for (int64_t k = 0; k < points.count; k++) {
        const double u = us[k] - centre_u, v = vs[k] - centre_v;
        const double side = cosine * (sqrt(u * u + v * v) - cone.radii[0] - slope * (heights[k] - base));
        clearances[k] = nearer(clearances[k], larger(side, larger(low - heights[k], heights[k] - high)));
    }
}

// As region_to_rest(), for many points.
FLOC_KERNEL static void bring_to_rest(const floc_region *region, const struct points points,
                                      double at_rest[3][FLOC_BLOCK])
{
    double turned[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, origin[3];
    region_to_rest(region, (const double[3]){0}, origin);
    for (int axis = 0; axis < 3; axis++)
        region_turn(region, -1, turned[axis]);
    for (int axis = 0; axis < 3; axis++) {
        const double x = turned[0][axis], y = turned[1][axis], z = turned[2][axis], offset = origin[axis];
#pragma omp simd
        for (int64_t k = 0; k < points.count; k++)
            at_rest[axis][k] = offset + x * points.along[0][k] + y * points.along[1][k] + z * points.along[2][k];
    }
}

static void clear_region(const floc_region *region, struct points points, double *clearances)
{
    double at_rest[3][FLOC_BLOCK];
    if (region->is_displaced) {
        bring_to_rest(region, points, at_rest);
        points = (struct points){points.count, {at_rest[0], at_rest[1], at_rest[2]}};
    }
    switch (region->shape) {
    case FLOC_SHAPE_BLOCK: clear_block(region->now, points, clearances); break;
    case FLOC_SHAPE_SPHERE: clear_sphere(region->now, points, clearances); break;
    case FLOC_SHAPE_PLANE: clear_plane(region, points, clearances); break;
    case FLOC_SHAPE_CYLINDER:
    case FLOC_SHAPE_CONE: clear_cone(region->now, region->axis, points, clearances); break;
    case FLOC_SHAPE_UNION:
    case FLOC_SHAPE_INTERSECT:
        for (int64_t k = 0; k < region->member_count; k++)
            clear_region(region->members[k], points, clearances);
        break;
    }
}

void region_clearances(const floc_region *region, int64_t count, const double *const position[3],
                       double *clearances)
{
    for (int64_t k = 0; k < count; k++)
        clearances[k] = INFINITY;
    for (int64_t first = 0; first < count; first += FLOC_BLOCK) {
        const struct points points = {count - first < FLOC_BLOCK ? count - first : FLOC_BLOCK,
                                      {position[0] + first, position[1] + first, position[2] + first}};
        clear_region(region, points, clearances + first);
    }
}
