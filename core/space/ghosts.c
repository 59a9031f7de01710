#include "space/ghosts.h"

enum { MOST_IMAGES = 20 };

static floc_status add(struct ghosts *ghosts, struct model *model, struct ghost ghost)
{
    int64_t *count = &model->particles.public.ghosts;
    if (*count == ghosts->capacity) {
        FLOC_TRY(particles_check_room(&model->particles, (double)*count, "copying across periodic faces"));
        FLOC_TRY(arena_reserve(&model->arena, ghosts->items, 2 * *count + FLOC_BLOCK));
        ghosts->capacity = 2 * *count + FLOC_BLOCK;
    }
    ghosts->items[(*count)++] = ghost;
    return FLOC_OK;
}

// The ghosts of earlier axes are copied too, which fills the edges and corners.
static floc_status add_along(struct ghosts *ghosts, struct model *model, int axis, double width)
{
    const floc_particles *particles = &model->particles.public;
    const double low = model->box.low[axis], high = model->box.high[axis], length = high - low;
    if (width > MOST_IMAGES * length)
        return errors_fail(model->arena.errors,
                           "particles interact over %g, but the periodic box is only %g long in %c; check their "
                           "sizes and units",
                           width, length, "xyz"[axis]);
    const double *position = particles->position[axis];
    const int64_t owned = particles->count, total = owned + particles->ghosts;
    for (int64_t i = 0; i < total; i++) {
        struct ghost ghost = i < owned ? (struct ghost){.owner = (int32_t)i} : ghosts->items[i - owned];
        const double x = position[ghost.owner];
        if (x >= low + width && x < high - width)
            continue;
        for (ghost.shift[axis] = 1; x + ghost.shift[axis] * length < high + width; ghost.shift[axis]++)
            FLOC_TRY(add(ghosts, model, ghost));
        for (ghost.shift[axis] = -1; x + ghost.shift[axis] * length >= low - width; ghost.shift[axis]--)
            FLOC_TRY(add(ghosts, model, ghost));
    }
    return FLOC_OK;
}

floc_status ghosts_build(struct ghosts *ghosts, struct model *model, double width)
{
    floc_particles *particles = &model->particles.public;
    floc_status status = FLOC_OK;
    particles->ghosts = 0;
    for (int axis = 0; axis < model->box.dimensions && status == FLOC_OK; axis++)
        if (model->box.periodic[axis])
            status = add_along(ghosts, model, axis, width);
    if (status == FLOC_OK)
        status = particles_reserve(&model->particles, particles->count + particles->ghosts);
    if (status == FLOC_OK)
        ghosts_refresh(ghosts, model);
    else
        particles->ghosts = 0;
    return status;
}

void ghosts_move(const struct ghosts *ghosts, struct model *model)
{
    const floc_particles *particles = &model->particles.public;
    for (int axis = 0; axis < 3; axis++) {
        double *position = particles->position[axis], *copy = position + particles->count;
        const double length = model->box.high[axis] - model->box.low[axis];
        for (int64_t g = 0; g < particles->ghosts; g++)
            copy[g] = position[ghosts->items[g].owner] + ghosts->items[g].shift[axis] * length;
    }
}

void ghosts_refresh(const struct ghosts *ghosts, struct model *model)
{
    const int64_t owned = model->particles.public.count, count = model->particles.public.ghosts;
    const struct ghost *items = ghosts->items;
    for (int c = 0; c < model->particles.column_count; c++) {
        column_word *values = model->particles.columns[c]->values;
        if (model->particles.columns[c]->rules.on_ghosts)
            for (int64_t g = 0; g < count; g++)
                values[owned + g] = values[items[g].owner];
    }
    ghosts_move(ghosts, model);
}

void ghosts_collect_marks(const struct ghosts *ghosts, const struct model *model, uint8_t *marks)
{
    const int64_t owned = model->particles.public.count, count = model->particles.public.ghosts;
    for (int64_t g = 0; g < count; g++) {
        marks[ghosts->items[g].owner] |= marks[owned + g];
        marks[owned + g] = 0;
    }
}
