#include "space/proximity.h"

floc_status proximity_init(struct proximity *proximity, struct arena *arena, const struct model *model,
                           double distance, int64_t capacity)
{
    *proximity = (struct proximity){model, distance, .bucket_count = 2 * capacity + 1};
    for (int axis = 0; axis < 3; axis++) {
        const double length = model->box.high[axis] - model->box.low[axis];
        const double cells = fmax(1, fmin(floor(length / distance), 1e9));
        proximity->cell_size[axis] = fmax(length / cells, distance);
        proximity->cells[axis] = model->box.periodic[axis] ? (int64_t)cells : 0;
    }
    FLOC_TRY(arena_resize(arena, proximity->first, proximity->bucket_count));
    return arena_resize(arena, proximity->next, capacity);
}

static void find_cell(const struct proximity *proximity, const double point[3], int64_t cell[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const double offset = (point[axis] - proximity->model->box.low[axis]) / proximity->cell_size[axis];
        cell[axis] = (int64_t)floor(fmax(-1e15, fmin(offset, 1e15)));
    }
}

static int32_t *bucket_of(const struct proximity *proximity, const int64_t cell[3])
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t cells = proximity->cells[axis];
        hash = (hash + (uint64_t)(cells ? (cell[axis] % cells + cells) % cells : cell[axis])) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return &proximity->first[hash % (uint64_t)proximity->bucket_count];
}

void proximity_add(struct proximity *proximity, int64_t i)
{
    double point[3];
    int64_t cell[3];
    model_position(proximity->model, i, point);
    find_cell(proximity, point, cell);
    int32_t *bucket = bucket_of(proximity, cell);
    proximity->next[i] = *bucket;
    *bucket = (int32_t)i + 1;
}

static bool is_near(const struct proximity *proximity, const double point[3], int64_t i)
{
    const struct model *model = proximity->model;
    double squared = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double length = model->box.high[axis] - model->box.low[axis];
        double gap = point[axis] - model->particles.public.position[axis][i];
        if (model->box.periodic[axis])
            gap -= length * round(gap / length);
        squared += gap * gap;
    }
    return squared < proximity->distance * proximity->distance;
}

bool proximity_finds(const struct proximity *proximity, const double point[3], const uint8_t *ignored)
{
    int64_t home[3];
    find_cell(proximity, point, home);
    for (int k = 0; k < 27; k++) {
        const int64_t cell[3] = {home[0] + k % 3 - 1, home[1] + k / 3 % 3 - 1, home[2] + k / 9 - 1};
        for (int64_t i = *bucket_of(proximity, cell) - 1; i >= 0; i = proximity->next[i] - 1)
            if (!(ignored && ignored[i]) && is_near(proximity, point, i))
                return true;
    }
    return false;
}
