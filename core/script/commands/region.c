#include "script/commands.h"

#include <float.h>

enum style { BLOCK, SPHERE, CYLINDER, CONE, PLANE, UNION, INTERSECT, DELETE };
enum side { INSIDE, OUTSIDE };

struct region_request {
    const char *name;
    enum style style;
    double bounds[3][2]; // a cone's ends are the first pair
    double centre[3], normal[3], radii[2];
    int axis;
    int64_t member_count;
    floc_list members;
    enum side side;
    int units;
};

#define EDGE DBL_MAX

// INF is far enough, and keeps the arithmetic finite.
static floc_status place_bounds(floc_instance *self, const double given[2], int axis, double scale,
                                floc_region *region)
{
    double *const bounds[] = {&region->low[axis], &region->high[axis]};
    for (int end = 0; end < 2; end++) {
        if (given[end] == EDGE)
            FLOC_TRY(model_require_box(model_of(self), "EDGE"));
        const double edge = end ? self->box->high[axis] : self->box->low[axis];
        *bounds[end] = given[end] == EDGE ? edge : isinf(given[end]) ? (end ? 1e20 : -1e20) : given[end] * scale;
    }
    if (region->low[axis] > region->high[axis])
        return floc_fail(self, "the region runs backwards along %c, from %g to %g; give the lower bound first",
                         "xyz"[axis], region -> low[axis], region -> high[axis]);
    return FLOC_OK;
}

static floc_status shape_cone(floc_instance *self, const double scale[3], floc_region *region)
{
    const struct region_request *request = self->data;
    const int first = request->axis == 0 ? 1 : 0, second = request->axis == 2 ? 1 : 2;
    region->shape = REGION_CONE;
    region->axis = request->axis;
    region->centre[first] = request->centre[0] * scale[first];
    region->centre[second] = request->centre[1] * scale[second];
    region->radii[0] = request->radii[0] * scale[first];
    region->radii[1] = request->radii[request->style == CONE] * scale[first];
    FLOC_TRY(place_bounds(self, request->bounds[0], request->axis, scale[request->axis], region));
    if (region->low[request->axis] == region->high[request->axis])
        return floc_fail(self, "the region has no length; move its ends apart");
    return FLOC_OK;
}

static floc_status shape_plane(floc_instance *self, const double scale[3], floc_region *region)
{
    const struct region_request *request = self->data;
    const double *normal = request->normal;
    const double length = hypot(hypot(normal[0] * scale[0], normal[1] * scale[1]), normal[2] * scale[2]);
    if (length == 0)
        return floc_fail(self, "a plane needs a normal other than 0 0 0");
    region->shape = REGION_PLANE;
    for (int axis = 0; axis < 3; axis++) {
        region->centre[axis] = request->centre[axis] * scale[axis];
        region->normal[axis] = normal[axis] * scale[axis] / length;
    }
    return FLOC_OK;
}

static floc_status shape_combination(floc_instance *self, floc_region *region)
{
    const struct region_request *request = self->data;
    if (request->member_count != request->members.count)
        return floc_fail(self, "%lld regions are announced, but %lld follow", (long long)request->member_count,
                         (long long)request->members.count);
    region->shape = request->style == UNION ? REGION_UNION : REGION_INTERSECT;
    region->member_count = request->member_count;
    FLOC_TRY(arena_resize(&model_of(self)->arena, region->members, region->member_count));
    for (int64_t k = 0; k < region->member_count; k++) {
        region->members[k] = model_require_region(model_of(self), words_of(request->members).items[k]);
        if (!region->members[k])
            return FLOC_FAILED;
    }
    return FLOC_OK;
}

static floc_status shape(floc_instance *self, floc_region *region)
{
    const struct region_request *request = self->data;
    double scale[3];
    FLOC_TRY(length_scale(self, request->units, scale));
    switch (request->style) {
    case BLOCK:
        region->shape = REGION_BLOCK;
        for (int axis = 0; axis < 3; axis++)
            FLOC_TRY(place_bounds(self, request->bounds[axis], axis, scale[axis], region));
        return FLOC_OK;
    case SPHERE:
        region->shape = REGION_SPHERE;
        region->radii[0] = request->radii[0] * scale[0];
        for (int axis = 0; axis < 3; axis++)
            region->centre[axis] = request->centre[axis] * scale[axis];
        return FLOC_OK;
    case CYLINDER:
    case CONE: return shape_cone(self, scale, region);
    case PLANE: return shape_plane(self, scale, region);
    default: return shape_combination(self, region);
    }
}

static floc_status define_region(floc_instance *self)
{
    const struct region_request *request = self->data;
    struct model *model = model_of(self);
    if (request->style == DELETE) {
        floc_region *old = model_require_region(model, request->name);
        if (old)
            old->name = NULL;
        return old ? FLOC_OK : FLOC_FAILED;
    }
    if (model_find_region(model, request->name))
        return floc_fail(self, "region '%s' exists already; choose another name, or put 'region %s delete' first",
                         request->name, request->name);
    floc_region *region = arena_allocate(&model->arena, 1, sizeof *region);
    if (!region)
        return FLOC_FAILED;
    FLOC_TRY(shape(self, region));
    region->is_outside = request->side == OUTSIDE;
    region->name = arena_copy_string(&model->arena, request->name);
    FLOC_TRY(arena_resize(&model->arena, model->regions, model->region_count + 1));
    model->regions[model->region_count++] = region;
    return region->name ? FLOC_OK : FLOC_FAILED;
}

static const floc_special open_ends[] = {{"INF", INFINITY}, {"EDGE", EDGE}, {0}};

#define LENGTH(name, member)                                          \
    {                                                                 \
        name, FLOC_NUMBER(struct region_request, member), .unit = "m" \
    }
#define RADIUS(name, member)                                                                      \
    {                                                                                             \
        name, FLOC_NUMBER(struct region_request, member), .unit = "m", .range = FLOC_NOT_NEGATIVE \
    }
#define BOUND(name, member)                                                                  \
    {                                                                                        \
        name, FLOC_NUMBER(struct region_request, member), .unit = "m", .specials = open_ends \
    }
#define AXIS                                                        \
    {                                                               \
        "axis", FLOC_CHOICE(struct region_request, axis, FLOC_AXES) \
    }
#define CENTRE                                                                      \
    {                                                                               \
        "centre", FLOC_RECORD(FLOC_XYZ(struct region_request, centre, .unit = "m")) \
    }

static const floc_argument members[] = {
    {"count", FLOC_INTEGER(struct region_request, member_count), .range = "[2,inf)"},
    {"region", FLOC_WORDS(struct region_request, members)},
    {0},
};

static const floc_argument styles[] = {
    {"block",
     FLOC_RECORD(FLOC_TABLE(BOUND("xlo", bounds[0][0]), BOUND("xhi", bounds[0][1]), BOUND("ylo", bounds[1][0]),
                            BOUND("yhi", bounds[1][1]), BOUND("zlo", bounds[2][0]), BOUND("zhi", bounds[2][1]))),
     .help = "a bound may be INF, or EDGE for the box's"},
    {"sphere", FLOC_RECORD(FLOC_TABLE(CENTRE, RADIUS("radius", radii[0])))},
    {"cylinder",
     FLOC_RECORD(FLOC_TABLE(AXIS, LENGTH("c1", centre[0]), LENGTH("c2", centre[1]), RADIUS("radius", radii[0]),
                            BOUND("lo", bounds[0][0]), BOUND("hi", bounds[0][1]))),
     .help = "C1 and C2 place the axis in the other two directions"},
    {"cone",
     FLOC_RECORD(FLOC_TABLE(AXIS, LENGTH("c1", centre[0]), LENGTH("c2", centre[1]), RADIUS("radlo", radii[0]),
                            RADIUS("radhi", radii[1]), BOUND("lo", bounds[0][0]), BOUND("hi", bounds[0][1])))},
    {"plane",
     FLOC_RECORD(FLOC_TABLE(CENTRE, {"normal", FLOC_RECORD(FLOC_XYZ(struct region_request, normal, .unit = "1"))})),
     .help = "a point, and a normal that points into the region"},
    {"union", FLOC_RECORD(members)},
    {"intersect", FLOC_RECORD(members)},
    {"delete", FLOC_OPTION},
    {0},
};

static const floc_argument arguments[] = {
    {"name", FLOC_WORD(struct region_request, name)},
    {"shape", FLOC_CHOICE(struct region_request, style, styles), .help = "one of"},
    {"side", FLOC_CHOICE(struct region_request, side, FLOC_TABLE({"in", FLOC_OPTION}, {"out", FLOC_OPTION})),
     .form = FLOC_KEYWORD, .fallback = "in", .help = "the shape, or all that is outside it"},
    LENGTH_UNITS_ARGUMENT(struct region_request),
    {0},
};

const floc_style region_command = {
    COMMAND("region", struct region_request, arguments, define_region),
    .summary = "Name a part of space",
    .example = "region floor block INF INF INF INF 0 5[um]",
};
