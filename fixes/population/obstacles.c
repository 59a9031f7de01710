#include "obstacles.h"

#include <string.h>

static int64_t cell_along(const struct obstacles *obstacles, int axis, double position)
{
    const double offset = (position - obstacles->low[axis]) / obstacles->edge;
    return (int64_t)fmin(fmax(offset, 0), (double)(obstacles->cells[axis] - 1));
}

static int64_t *cell_at(const struct obstacles *obstacles, int64_t x, int64_t y, int64_t z)
{
    return &obstacles->first[x + obstacles->cells[0] * (y + obstacles->cells[1] * z)];
}

static floc_status add_to_cell(struct obstacles *obstacles, int64_t *first, struct ball ball)
{
    if (obstacles->count == obstacles->capacity) {
        FLOC_TRY(floc_resize(obstacles->self, obstacles->items, 2 * obstacles->capacity + FLOC_BLOCK));
        obstacles->capacity = 2 * obstacles->capacity + FLOC_BLOCK;
    }
    obstacles->items[obstacles->count++] = (struct obstacle){ball, *first};
    *first = obstacles->count;
    return FLOC_OK;
}

static floc_status add_to_cells(struct obstacles *obstacles, struct ball ball)
{
    const double reach = ball.radius + obstacles->largest_radius;
    int64_t from[3], to[3];
    for (int axis = 0; axis < 3; axis++) {
        from[axis] = cell_along(obstacles, axis, ball.centre[axis] - reach);
        to[axis] = cell_along(obstacles, axis, ball.centre[axis] + reach);
    }
    for (int64_t z = from[2]; z <= to[2]; z++)
        for (int64_t y = from[1]; y <= to[1]; y++)
            for (int64_t x = from[0]; x <= to[0]; x++)
                FLOC_TRY(add_to_cell(obstacles, cell_at(obstacles, x, y, z), ball));
    return FLOC_OK;
}

// Adds the images within reach of the grid, along this axis and those after it.
static floc_status add_images(struct obstacles *obstacles, struct ball ball, int axis)
{
    const floc_box *box = obstacles->self->box;
    if (axis == box->dimensions)
        return add_to_cells(obstacles, ball);
    const double reach = ball.radius + obstacles->largest_radius, length = box->high[axis] - box->low[axis];
    const double low = obstacles->low[axis] - reach, high = obstacles->high[axis] + reach;
    double *centre = &ball.centre[axis];
    if (!box->periodic[axis])
        return *centre > low && *centre < high ? add_images(obstacles, ball, axis + 1) : FLOC_OK;
    *centre -= length * floor((*centre - low) / length);
    while (*centre < high) {
        FLOC_TRY(add_images(obstacles, ball, axis + 1));
        *centre += length;
    }
    return FLOC_OK;
}

floc_status obstacles_add(struct obstacles *obstacles, struct ball ball)
{
    return add_images(obstacles, ball, 0);
}

bool obstacles_touch(const struct obstacles *obstacles, struct ball ball)
{
    int64_t next = *cell_at(obstacles, cell_along(obstacles, 0, ball.centre[0]),
                            cell_along(obstacles, 1, ball.centre[1]), cell_along(obstacles, 2, ball.centre[2]));
    for (; next > 0; next = obstacles->items[next - 1].next) {
        const struct ball *other = &obstacles->items[next - 1].ball;
        double squared_distance = 0;
        for (int axis = 0; axis < 3; axis++)
            squared_distance +=
                (ball.centre[axis] - other->centre[axis]) * (ball.centre[axis] - other->centre[axis]);
        if (squared_distance <= (ball.radius + other->radius) * (ball.radius + other->radius))
            return true;
    }
    return false;
}

static double cells_along(const struct obstacles *obstacles, int axis)
{
    return fmax(1, ceil((obstacles->high[axis] - obstacles->low[axis]) / obstacles->edge));
}

floc_status obstacles_gather(struct obstacles *obstacles, int64_t newcomers)
{
    const floc_particles *particles = obstacles->self->particles;
    // Cells are two diameters wide, unless there would be more of them than of spheres.
    obstacles->edge = 4 * obstacles->largest_radius;
    while (cells_along(obstacles, 0) * cells_along(obstacles, 1) * cells_along(obstacles, 2) >
           (double)(particles->count + newcomers + 1))
        obstacles->edge *= 1.25;
    for (int axis = 0; axis < 3; axis++)
        obstacles->cells[axis] = (int64_t)cells_along(obstacles, axis);
    const int64_t cells = obstacles->cells[0] * obstacles->cells[1] * obstacles->cells[2];
    FLOC_TRY(floc_resize(obstacles->self, obstacles->first, cells));
    memset(obstacles->first, 0, (size_t)cells * sizeof *obstacles->first);
    obstacles->count = 0;
    double *const *position = particles->position;
    for (int64_t i = 0; i < particles->count; i++)
        FLOC_TRY(obstacles_add(
            obstacles, (struct ball){{position[0][i], position[1][i], position[2][i]}, particles->radius[i]}));
    return FLOC_OK;
}
