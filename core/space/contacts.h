// The pairs of the neighbour list, each once, and a row of numbers for those of them that are in contact.
//
// A pair's first particle is owned, and its second is an earlier one or a ghost. So a contact across a periodic
// face, as one between two processes would be, is listed from both sides, and each side takes its own force.
#ifndef FLOC_SPACE_CONTACTS_H
#define FLOC_SPACE_CONTACTS_H

#include "space/history.h"
#include "space/space.h"

enum { PAIR_BLOCK = 2048, PAIR_WORDS = PAIR_BLOCK / 64 };

// A row holds the last force on the first particle, and then the style's history.
enum { ROW_HISTORY = 3 };

// Memory that threads may grow.
struct row_store {
    double *values;
    int64_t capacity;
};

// The contacts among PAIR_BLOCK pairs, with one bit for each pair.
struct contact_block {
    uint64_t has_row[PAIR_WORDS];
    uint64_t lasts[PAIR_WORDS]; // a contact that has just ended still has its row
    struct row_store rows;      // in the order of the pairs
};

// Who an index was when the list was built.
struct identity {
    int64_t id, image;
};

struct contacts {
    struct arena *arena;
    int width, directed; // of rows, as in struct history

    bool is_listed;
    int64_t builds; // of the neighbour list that the pairs come from
    int64_t pair_count;
    int32_t *first, *second; // padded with valid indices to a multiple of 64
    struct identity *identities;
    struct contact_block *blocks;
    int64_t block_count, block_capacity;

    struct history history; // holds the rows while the pairs are not listed
};

void contacts_init(struct contacts *contacts, struct arena *arena);
void contacts_free(struct contacts *contacts);

// Brings ghosts, the neighbour list and the pairs up to date.
floc_status contacts_update(struct contacts *contacts, struct space *space);
// Rows keep as many of their numbers as fit.
floc_status contacts_set_width(struct contacts *contacts, int width, int directed);
// Files a copy of every row under its particles' ids.
floc_status contacts_copy(const struct contacts *contacts, struct history *copy);

// False means that an error is recorded. Any thread.
bool row_store_reserve(struct row_store *store, int64_t length, struct errors *errors);

#endif
