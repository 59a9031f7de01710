// Finds each owned particle's neighbours in the bins.
#ifndef FLOC_SPACE_SEARCH_H
#define FLOC_SPACE_SEARCH_H

#include "space/bins.h"

// The rows of one block of particles. Each block has its own memory, so threads fill them independently.
struct row_block {
    int32_t *entries;
    int64_t length, capacity;
};

struct rows {
    struct arena *arena;
    struct row_block *blocks;
    int64_t block_count;
    const int32_t **of;
    int32_t *count;
};

floc_status rows_search(struct rows *rows, const struct bins *bins, const floc_particles *particles);
void rows_free(struct rows *rows);

#endif
