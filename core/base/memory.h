// Memory that belongs to something, and goes with it. An arena is not safe to share between threads.
#ifndef FLOC_BASE_MEMORY_H
#define FLOC_BASE_MEMORY_H

#include "base/errors.h"

struct arena {
    struct errors *errors;
    struct arena_block *first;
    unsigned large_arrays; // made so far
};

#define LENGTH_OF(array) ((int)(sizeof(array) / sizeof *(array)))

// Zeroed memory. NULL means that an error is recorded.
void *arena_allocate(struct arena *arena, int64_t count, size_t item_size);
char *arena_copy_text(struct arena *arena, const char *text, size_t length);
char *arena_copy_string(struct arena *arena, const char *text);
floc_status arena_copy_origin(struct arena *arena, struct origin origin, struct origin *copy);

// `address` is that of the array's pointer, which starts as NULL.
floc_status arena_resize_bytes(struct arena *arena, void *address, int64_t count, size_t item_size, bool zero);

// New items are zero.
#define arena_resize(arena, array, count) arena_resize_bytes(arena, &(array), count, sizeof *(array), true)
// New items are not touched, so spare room costs no real memory.
#define arena_reserve(arena, array, count) arena_resize_bytes(arena, &(array), count, sizeof *(array), false)

void arena_release(struct arena *arena, void *memory);
void arena_free(struct arena *arena);

// The bytes that this process could hope to use: for refusing absurd sizes before trying them.
double memory_limit(void);

#endif
