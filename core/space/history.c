#include "space/history.h"

floc_status history_reserve(struct history *history, int64_t count, int width, int directed)
{
    history_clear(history);
    if (count >= INT32_MAX)
        return errors_fail(history->arena->errors, "there are too many contacts for one process");
    FLOC_TRY(arena_reserve(history->arena, history->keys, count));
    FLOC_TRY(arena_reserve(history->arena, history->values, count * width));
    history->count = count;
    history->width = width;
    history->directed = directed;
    return FLOC_OK;
}

// The same for either order of the ids.
static int32_t *bucket_of(const struct history *history, struct contact_key key)
{
    const uint64_t first = (uint64_t)key.first, second = (uint64_t)key.second;
    const uint64_t mixed = ((first + second) << 32) + first * second;
    return &history->buckets[mixed * 0x9E3779B97F4A7C15U >> (64 - history->bucket_bits)];
}

floc_status history_index(struct history *history)
{
    if (history->buckets)
        return FLOC_OK;
    for (history->bucket_bits = 1; (int64_t)1 << history->bucket_bits < 4 * history->count;)
        history->bucket_bits++;
    FLOC_TRY(arena_reserve(history->arena, history->next, history->count));
    FLOC_TRY(arena_resize(history->arena, history->buckets, (int64_t)1 << history->bucket_bits));
    for (int32_t k = 0; k < history->count; k++) {
        int32_t *bucket = bucket_of(history, history->keys[k]);
        history->next[k] = *bucket;
        *bucket = k + 1;
    }
    return FLOC_OK;
}

void history_clear(struct history *history)
{
    arena_release(history->arena, history->keys);
    arena_release(history->arena, history->values);
    arena_release(history->arena, history->buckets);
    arena_release(history->arena, history->next);
    *history = (struct history){.arena = history->arena};
}

static bool matches(struct contact_key a, struct contact_key b, bool minds_images)
{
    return a.first == b.first && a.second == b.second && (!minds_images || a.crossing == b.crossing);
}

bool history_recall(const struct history *history, struct contact_key key, bool minds_images, double *values,
                    int width, int64_t stride)
{
    // A contact with a ghost has a record from each side, and they differ by rounding. Its own comes first.
    const struct contact_key reversed = {key.second, key.first, -key.crossing};
    int64_t found = -1;
    bool is_reversed = true;
    for (int64_t k = *bucket_of(history, key) - 1; k >= 0 && is_reversed; k = history->next[k] - 1) {
        is_reversed = !matches(history->keys[k], key, minds_images);
        if (!is_reversed || matches(history->keys[k], reversed, minds_images))
            found = k;
    }
    if (found < 0)
        return false;
    for (int k = 0; k < width; k++) {
        const double value = k < history->width ? history->values[found * history->width + k] : 0;
        values[k * stride] = is_reversed && k < history->directed ? -value : value;
    }
    return true;
}
