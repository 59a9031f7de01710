#include "model/region.h"

static bool cone_contains(const floc_region *cone, const double point[3])
{
    const int axis = cone->axis, first = (axis + 1) % 3, second = (axis + 2) % 3;
    if (point[axis] < cone->low[axis] || point[axis] > cone->high[axis])
        return false;
    const double along = (point[axis] - cone->low[axis]) / (cone->high[axis] - cone->low[axis]);
    const double a = point[first] - cone->centre[first], b = point[second] - cone->centre[second];
    return sqrt(a * a + b * b) <= cone->radii[0] + along * (cone->radii[1] - cone->radii[0]);
}

static bool shape_contains(const floc_region *region, const double point[3])
{
    const double *centre = region->centre, *normal = region->normal;
    const double x = point[0] - centre[0], y = point[1] - centre[1], z = point[2] - centre[2];
    switch (region->shape) {
    case REGION_BLOCK:
        for (int axis = 0; axis < 3; axis++)
            if (point[axis] < region->low[axis] || point[axis] > region->high[axis])
                return false;
        return true;
    case REGION_SPHERE: return sqrt(x * x + y * y + z * z) <= region->radii[0];
    case REGION_CONE: return cone_contains(region, point);
    case REGION_PLANE: return x * normal[0] + y * normal[1] + z * normal[2] >= 0;
    case REGION_UNION:
    case REGION_INTERSECT: break;
    }
    const bool decisive = region->shape == REGION_UNION;
    for (int64_t k = 0; k < region->member_count; k++)
        if (region_contains(region->members[k], point) == decisive)
            return decisive;
    return !decisive;
}

bool region_contains(const floc_region *region, const double point[3])
{
    return shape_contains(region, point) != region->is_outside;
}

static void combine_member_bounds(const floc_region *region, double low[3], double high[3])
{
    const bool widens = region->shape == REGION_UNION;
    region_bounds(region->members[0], low, high);
    for (int64_t k = 1; k < region->member_count; k++) {
        double member_low[3], member_high[3];
        region_bounds(region->members[k], member_low, member_high);
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = widens ? fmin(low[axis], member_low[axis]) : fmax(low[axis], member_low[axis]);
            high[axis] = widens ? fmax(high[axis], member_high[axis]) : fmin(high[axis], member_high[axis]);
        }
    }
}

void region_bounds(const floc_region *region, double low[3], double high[3])
{
    const bool is_unbounded = region->is_outside || region->shape == REGION_PLANE;
    if (!is_unbounded && region->member_count > 0) {
        combine_member_bounds(region, low, high);
        return;
    }
    const double radius = is_unbounded ? INFINITY : fmax(region->radii[0], region->radii[1]);
    for (int axis = 0; axis < 3; axis++) {
        const bool is_flat = !is_unbounded && (region->shape == REGION_BLOCK ||
                                               (region->shape == REGION_CONE && axis == region->axis));
        low[axis] = is_flat ? region->low[axis] : region->centre[axis] - radius;
        high[axis] = is_flat ? region->high[axis] : region->centre[axis] + radius;
    }
}
