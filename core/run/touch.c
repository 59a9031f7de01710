// Each contact is computed once, and pushes both of its particles. Every particle still gains its forces in the
// order of the pairs, on any number of threads: a thread takes one run of pairs, and what it owes to the particles
// of earlier runs waits until all have finished.
#include "run/touch.h"

#include "base/parallel.h"
#include "run/simulation.h"

#include <stdlib.h>

// A force and a torque, or a virial.
enum { SUMS = 6 };
enum { BATCH = FLOC_CONTACT_BATCH, MOST_HISTORY = 64, KINDS_COMPARED = 32 };

// One thread's run of pairs.
struct share {
    int32_t first_particle; // that no earlier share reaches
    struct row_store spare;
    struct row_store debts; // each is a particle's index and then SUMS numbers
    int64_t debt_length;
};

enum errand {
    TRY,    // leaves no trace in the rows
    RECORD, // keeps history and forces
    RECALL, // takes the forces from the rows, and does not ask the style
};

struct sweep {
    floc_instance *self;
    struct touch *touch;
    enum errand errand;
    bool tallies;
    double *sums[SUMS];
};

// The contacts of one block of pairs.
struct agenda {
    int count;
    uint16_t pair[PAIR_BLOCK];
    const double *old_row[PAIR_BLOCK];
    uint64_t has_row[PAIR_WORDS], lasts[PAIR_WORDS];
};

#define ALWAYS_INLINE static inline __attribute__((always_inline))

void touch_free(struct touch *touch)
{
    contacts_free(&touch->contacts);
    for (int k = 0; k < touch->share_count; k++) {
        free(touch->shares[k].spare.values);
        free(touch->shares[k].debts.values);
    }
}

floc_status touch_declare(floc_instance *self, int history, int directed, double *const *torque)
{
    if (directed < 0 || directed > history || history > MOST_HISTORY)
        return floc_fail(self, "a contact can remember at most %d numbers, among which are the directed ones",
                         MOST_HISTORY);
    struct touch *touch = &instance_of(self)->touch;
    touch->torque = torque;
    return contacts_set_width(&touch->contacts, ROW_HISTORY + history, ROW_HISTORY + directed);
}

floc_status touch_prepare(struct instance *instance)
{
    struct touch *touch = &instance->touch;
    const int64_t types = instance->public.particles->types;
    FLOC_TRY(arena_resize(&instance->arena, touch->kinds, (types + 1) * (types + 1)));
    const void *known[KINDS_COMPARED];
    int known_count = 0;
    touch->has_one_kind = true;
    for (int64_t type = 1; type <= types; type++)
        for (int64_t other = 1; other <= types; other++) {
            const void *entry = floc_coefficients(&instance->public, type, other);
            int k = 0;
            while (entry && k < known_count && memcmp(entry, known[k], instance->style->coefficients_size) != 0)
                k++;
            if (entry && k == known_count && k < KINDS_COMPARED)
                known[known_count++] = entry;
            touch->kinds[type * (types + 1) + other] = entry && k < known_count ? known[k] : entry;
            touch->has_one_kind &= entry && k == 0;
        }
    return FLOC_OK;
}

// ---- Which pairs are in contact

FLOC_KERNEL static void pack_balls(void *context, int64_t begin, int64_t end)
{
    const struct instance *instance = context;
    const floc_particles particles = *instance->public.particles;
    const double radii = instance->neighbour_radii, margin = instance->neighbour_gap / 2;
    ball *balls = instance->touch.balls;
    for (int64_t i = begin; i < end; i++)
        balls[i] = (ball){particles.position[0][i], particles.position[1][i], particles.position[2][i],
                          radii * particles.radius[i] + margin};
}

// The squares of a pair's separation along each axis, and of its reach.
ALWAYS_INLINE ball squares_of(const ball *balls, int32_t first, int32_t second)
{
    const ball difference = balls[first] + balls[second] * (ball){-1, -1, -1, 1};
    return difference * difference;
}

// Bit k says whether the kth of 64 pairs is within reach.
ALWAYS_INLINE uint64_t find_within_reach(const ball *balls, const int32_t *first, const int32_t *second)
{
    typedef int64_t mask __attribute__((vector_size(sizeof(ball))));
    mask found = {0}, bits = {1, 2, 4, 8};
    for (int k = 0; k < 64; k += 4, bits <<= 4) {
        const ball a = squares_of(balls, first[k], second[k]), b = squares_of(balls, first[k + 1], second[k + 1]),
                   c = squares_of(balls, first[k + 2], second[k + 2]),
                   d = squares_of(balls, first[k + 3], second[k + 3]);
        const ball signs = {1, 1, -1, -1};
        const ball ab = __builtin_shufflevector(a, b, 0, 4, 2, 6) +
                        signs * __builtin_shufflevector(a, b, 1, 5, 3, 7),
                   cd = __builtin_shufflevector(c, d, 0, 4, 2, 6) +
                        signs * __builtin_shufflevector(c, d, 1, 5, 3, 7);
        const ball excess =
            __builtin_shufflevector(ab, cd, 0, 1, 4, 5) + __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
        found |= (excess < 0) & bits;
    }
    return (uint64_t)(found[0] | found[1] | found[2] | found[3]);
}

ALWAYS_INLINE void draw_up_agenda(const struct sweep *sweep, int64_t b, struct agenda *agenda)
{
    static const double blank_row[ROW_HISTORY + MOST_HISTORY];
    const struct contacts *contacts = &sweep->touch->contacts;
    const struct contact_block *block = &contacts->blocks[b];
    const int64_t width = contacts->width;
    int64_t rows_before = 0;
    int count = 0;
    for (int64_t word = 0; word < PAIR_WORDS; word++) {
        const int64_t pair = b * PAIR_BLOCK + 64 * word, left = contacts->pair_count - pair;
        const uint64_t has_row = block->has_row[word], lasts = block->lasts[word];
        uint64_t bits = lasts;
        if (left > 0 && sweep->errand != RECALL)
            bits |= find_within_reach(sweep->touch->balls, contacts->first + pair, contacts->second + pair) &
                    (left < 64 ? ((uint64_t)1 << left) - 1 : UINT64_MAX);
        agenda->has_row[word] = agenda->lasts[word] = bits;
        for (; bits; bits &= bits - 1, count++) {
            const uint64_t lowest = bits & -bits;
            const int64_t row = rows_before + __builtin_popcountll(has_row & (lowest - 1));
            agenda->pair[count] = (uint16_t)(64 * word + __builtin_ctzll(bits));
            agenda->old_row[count] = lasts & lowest ? block->rows.values + row * width : blank_row;
        }
        rows_before += __builtin_popcountll(has_row);
    }
    agenda->count = count;
}

ALWAYS_INLINE void end_contact(struct agenda *agenda, int item)
{
    agenda->lasts[agenda->pair[item] / 64] &= ~((uint64_t)1 << agenda->pair[item] % 64);
}

// ---- Sums

static void owe(const struct sweep *sweep, struct share *share, int32_t i, const double values[SUMS])
{
    if (!row_store_reserve(&share->debts, share->debt_length + 1 + SUMS, sweep->touch->contacts.arena->errors))
        return;
    double *debt = share->debts.values + share->debt_length;
    debt[0] = i;
    memcpy(debt + 1, values, SUMS * sizeof *values);
    share->debt_length += 1 + SUMS;
}

ALWAYS_INLINE void add_to_particle(const struct sweep *sweep, struct share *share, int32_t i,
                                   const double values[SUMS])
{
    if (i < share->first_particle) {
        owe(sweep, share, i, (double[]){values[0], values[1], values[2], values[3], values[4], values[5]});
        return;
    }
#pragma GCC unroll 6
    for (int k = 0; k < SUMS; k++)
        sweep->sums[k][i] += values[k];
}

ALWAYS_INLINE void add_forces(const struct sweep *sweep, struct share *share, const floc_contacts *batch)
{
    const int64_t owned = sweep->self->particles->count;
    double(*force)[BATCH] = batch->force, (*first)[BATCH] = batch->torque[0], (*second)[BATCH] = batch->torque[1];
    for (int k = 0; k < batch->count; k++) {
        const double x = force[0][k], y = force[1][k], z = force[2][k];
        add_to_particle(sweep, share, batch->first[k], (double[]){x, y, z, first[0][k], first[1][k], first[2][k]});
        if (batch->second[k] < owned)
            add_to_particle(sweep, share, batch->second[k],
                            (double[]){-x, -y, -z, second[0][k], second[1][k], second[2][k]});
    }
}

static void add_virials(const struct sweep *sweep, struct share *share, const floc_contacts *batch)
{
    const floc_particles *particles = sweep->self->particles;
    for (int k = 0; k < batch->count; k++) {
        double arm[3], half[SUMS];
        floc_separation(particles, batch->first[k], batch->second[k], arm);
        for (int n = 0; n < SUMS; n++)
            half[n] = arm[floc_tensor_axis(n, 0)] * batch->force[floc_tensor_axis(n, 1)][k] / 2;
        add_to_particle(sweep, share, batch->first[k], half);
        if (batch->second[k] < particles->count)
            add_to_particle(sweep, share, batch->second[k], half);
    }
}

static void pay_debts(const struct sweep *sweep, const struct share *share)
{
    for (int64_t at = 0; at < share->debt_length; at += 1 + SUMS)
        for (int k = 0; k < SUMS; k++)
            sweep->sums[k][(int64_t)share->debts.values[at]] += share->debts.values[at + 1 + k];
}

// ---- Batches

// Puts up to BATCH items of the agenda before the style.
ALWAYS_INLINE void run_batch(const struct sweep *sweep, struct share *share, int64_t b, struct agenda *agenda,
                             const uint16_t *items, int count, const void *coefficients)
{
    const struct contacts *contacts = &sweep->touch->contacts;
    const int64_t width = contacts->width;
    _Alignas(64) double rows[ROW_HISTORY + MOST_HISTORY][BATCH], torques[2][3][BATCH];
    int32_t first[BATCH], second[BATCH];
    bool ends[BATCH] = {false};
    for (int k = 0; k < count; k++) {
        first[k] = contacts->first[b * PAIR_BLOCK + agenda->pair[items[k]]];
        second[k] = contacts->second[b * PAIR_BLOCK + agenda->pair[items[k]]];
    }
    for (int64_t n = sweep->errand == RECALL ? 0 : ROW_HISTORY; n < width; n++)
        for (int k = 0; k < count; k++)
            rows[n][k] = agenda->old_row[items[k]][n];
    if (!sweep->touch->torque)
        memset(torques, 0, sizeof torques);

    const bool is_step = sweep->errand == RECORD && sweep->self->clock->purpose == FLOC_FOR_STEP;
    const floc_contacts batch = {count,
                                 first,
                                 second,
                                 coefficients,
                                 is_step ? sweep->self->clock->timestep : 0,
                                 rows + ROW_HISTORY,
                                 rows,
                                 {torques[0], torques[1]},
                                 ends};
    if (sweep->errand != RECALL)
        instance_of(sweep->self)->style->touch(sweep->self, &batch);
    if (sweep->tallies)
        add_virials(sweep, share, &batch);
    else
        add_forces(sweep, share, &batch);

    for (int k = 0; k < count && sweep->errand == RECORD; k++) {
        for (int64_t n = 0; n < width; n++)
            share->spare.values[items[k] * width + n] = rows[n][k];
        if (ends[k])
            end_contact(agenda, items[k]);
    }
}

static const void *kind_of(const struct sweep *sweep, int64_t pair)
{
    const floc_particles *particles = sweep->self->particles;
    const struct contacts *contacts = &sweep->touch->contacts;
    return sweep->touch->kinds[particles->type[contacts->first[pair]] * (particles->types + 1) +
                               particles->type[contacts->second[pair]]];
}

// Moves the items of one kind to the front, in their order, and counts them.
static int gather_kind(const struct sweep *sweep, int64_t b, const struct agenda *agenda, uint16_t *items,
                       int count, const void *kind)
{
    uint16_t others[PAIR_BLOCK];
    int found = 0;
    for (int k = 0; k < count; k++) {
        const uint16_t item = items[k];
        others[k - found] = items[found] = item;
        found += kind_of(sweep, b * PAIR_BLOCK + agenda->pair[item]) == kind;
    }
    memcpy(items + found, others, (size_t)(count - found) * sizeof *items);
    return found;
}

FLOC_KERNEL static void run_block(const struct sweep *original, struct share *share, int64_t b)
{
    const struct sweep copy = *original, *sweep = &copy;
    struct contacts *contacts = &sweep->touch->contacts;
    struct agenda agenda;
    draw_up_agenda(sweep, b, &agenda);
    if (!row_store_reserve(&share->spare, (int64_t)agenda.count * contacts->width, contacts->arena->errors))
        return;
    uint16_t items[PAIR_BLOCK];
    for (int k = 0; k < agenda.count; k++)
        items[k] = (uint16_t)k;
    for (int done = 0, end = 0; done < agenda.count; done = end) {
        const void *kind = kind_of(sweep, b * PAIR_BLOCK + agenda.pair[items[done]]);
        const int left = agenda.count - done;
        end = done + (sweep->touch->has_one_kind ? left : gather_kind(sweep, b, &agenda, items + done, left, kind));
        for (int k = done; k < end && kind; k += BATCH)
            run_batch(sweep, share, b, &agenda, items + k, end - k < BATCH ? end - k : BATCH, kind);
        for (int k = done; k < end && !kind; k++)
            end_contact(&agenda, items[k]);
    }
    if (sweep->errand != RECORD)
        return;
    struct contact_block *block = &contacts->blocks[b];
    const struct row_store old = block->rows;
    block->rows = share->spare;
    share->spare = old;
    memcpy(block->has_row, agenda.has_row, sizeof block->has_row);
    memcpy(block->lasts, agenda.lasts, sizeof block->lasts);
}

static void run_share(void *context, int index, int count)
{
    const struct sweep *sweep = context;
    const struct contacts *contacts = &sweep->touch->contacts;
    const int64_t begin = contacts->block_count * index / count, end = contacts->block_count * (index + 1) / count;
    struct share share = sweep->touch->shares[index];
    share.first_particle = begin > 0 ? contacts->first[begin * PAIR_BLOCK - 1] + 1 : 0;
    share.debt_length = 0;
    for (int64_t b = begin; b < end; b++)
        run_block(sweep, &share, b);
    sweep->touch->shares[index] = share;
}

static floc_status run_sweep(struct sweep *sweep)
{
    struct instance *instance = instance_of(sweep->self);
    struct touch *touch = sweep->touch;
    const int64_t total = sweep->self->particles->count + sweep->self->particles->ghosts;
    FLOC_TRY(arena_reserve(&instance->arena, touch->balls, total));
    parallel_for(total, LIGHT_BLOCK, pack_balls, instance);

    const int shares = (int)fmax(1, fmin(parallel_threads(), (double)touch->contacts.block_count / 2));
    if (shares > touch->share_count) {
        FLOC_TRY(arena_resize(&instance->arena, touch->shares, shares));
        touch->share_count = shares;
    }
    parallel_shares(shares, run_share, sweep);
    for (int k = 0; k < shares; k++)
        pay_debts(sweep, &touch->shares[k]);
    return instance->arena.errors->failed ? FLOC_FAILED : FLOC_OK;
}

floc_status touch_add_forces(floc_instance *self)
{
    struct touch *touch = &instance_of(self)->touch;
    FLOC_TRY(contacts_update(&touch->contacts, &simulation_of(self)->space));
    touch->has_forces = self->clock->purpose != FLOC_FOR_TRIAL;
    struct sweep sweep = {self, touch, .errand = touch->has_forces ? RECORD : TRY};
    // Where nothing turns, the torques are zeros, which the forces can take without harm.
    for (int axis = 0; axis < 3; axis++) {
        sweep.sums[axis] = self->particles->force[axis];
        sweep.sums[3 + axis] = touch->torque ? touch->torque[axis] : self->particles->force[axis];
    }
    return run_sweep(&sweep);
}

// Damping depends on the velocities of the middle of the step, which are gone, so the rows keep the forces.
floc_status touch_add_to_tally(floc_instance *self, const floc_tally *tally)
{
    struct touch *touch = &instance_of(self)->touch;
    FLOC_TRY(contacts_update(&touch->contacts, &simulation_of(self)->space));
    struct sweep sweep = {self, touch, touch->has_forces ? RECALL : TRY, .tallies = true};
    memcpy(sweep.sums, tally->virial, sizeof sweep.sums);
    return run_sweep(&sweep);
}
