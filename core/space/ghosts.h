// Ghosts: copies of the particles that lie just beyond a periodic face, stored after the owned ones.
#ifndef FLOC_SPACE_GHOSTS_H
#define FLOC_SPACE_GHOSTS_H

#include "model/model.h"

struct ghost {
    int32_t owner;
    int8_t shift[3]; // in box lengths
};

struct ghosts {
    struct ghost *items;
    int64_t capacity;
};

// Copies every image that is within `width` of the box. The owners must be inside it.
floc_status ghosts_build(struct ghosts *ghosts, struct model *model, double width);

void ghosts_move(const struct ghosts *ghosts, struct model *model);
// Brings positions up to date, and every other column that ghosts carry.
void ghosts_refresh(const struct ghosts *ghosts, struct model *model);
void ghosts_collect_marks(const struct ghosts *ghosts, const struct model *model, uint8_t *marks);

#endif
