// Says whether a point is within a distance of any particle filed so far. It serves commands that add or
// remove particles one by one, for which a neighbour list would be out of date at once.
#ifndef FLOC_SPACE_PROXIMITY_H
#define FLOC_SPACE_PROXIMITY_H

#include "model/model.h"

struct proximity {
    const struct model *model;
    double distance, cell_size[3];
    int64_t cells[3]; // along a periodic axis, and otherwise 0
    int64_t bucket_count;
    int32_t *first, *next; // chains of particles, by index + 1
};

// Makes room, in `arena`, for the particles with indices below `capacity`.
floc_status proximity_init(struct proximity *proximity, struct arena *arena, const struct model *model,
                           double distance, int64_t capacity);
void proximity_add(struct proximity *proximity, int64_t i);
// Passes over the particles that are flagged in `ignored`, which may be NULL.
bool proximity_finds(const struct proximity *proximity, const double point[3], const uint8_t *ignored);

#endif
