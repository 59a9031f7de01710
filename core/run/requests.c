#include "run/requests.h"

#include "run/simulation.h"

#include <inttypes.h>
#include <stdlib.h>

static void append(struct instance *instance, struct request request)
{
    struct requests *requests = &instance->simulation->requests;
    if (!requests->owner) {
        requests->owner = instance;
        instance->simulation->space.sorting_holds++;
    }
    if (requests->count == requests->capacity) {
        if (arena_reserve(&requests->arena, requests->items, 2 * requests->capacity + FLOC_BLOCK) != FLOC_OK)
            return;
        requests->capacity = 2 * requests->capacity + FLOC_BLOCK;
    }
    request.sequence = requests->count;
    requests->items[requests->count++] = request;
}

static floc_status check(floc_instance *self, const struct request *request)
{
    const char *style = instance_of(self)->style->name;
    const bool spawns = request->kind == REQUEST_SPAWN;
    if (request->particle < (spawns ? -1 : 0) || request->particle >= self->particles->count)
        return floc_fail(self,
                         "%s made a request for the index %" PRId64 ", and the particles' run from 0 to %" PRId64
                         "; a neighbour can only be removed",
                         style, request->particle, self->particles->count - 1);
    if (spawns && (request->type < 1 || request->type > self->particles->types))
        return floc_fail(self, "%s spawned type %d, but the box has types 1 to %d", style, request->type,
                         self->particles->types);
    if (request->kind == REQUEST_SPLIT && !(request->share > 0 && request->share < 1))
        return floc_fail(self, "%s gave a child the share %g; it must lie between 0 and 1", style, request->share);
    if (request->kind == REQUEST_RELEASE && !(request->share >= 0 && isfinite(request->share)))
        return floc_fail(
            self, "%s released %g of %s; an amount must be finite and not negative, and uptake is for a reaction",
            style, request->share, request->solute->name);
    return FLOC_OK;
}

void requests_add(struct instance *instance, struct request request)
{
    const floc_particles *particles = instance->public.particles;
    const int64_t ghost = request.particle - particles->count;
    if (request.kind == REQUEST_REMOVE && ghost >= 0 && ghost < particles->ghosts)
        request.particle = instance->simulation->space.ghosts.items[ghost].owner;
    if (check(&instance->public, &request) != FLOC_OK)
        return;
    request.id = request.particle < 0 ? INT64_MAX : particles->id[request.particle];
#pragma omp critical(floc_requests)
    append(instance, request);
}

static int compare_requests(const void *a, const void *b)
{
    const struct request *first = a, *second = b;
    if (first->id != second->id)
        return first->id < second->id ? -1 : 1;
    return first->sequence < second->sequence ? -1 : 1;
}

static void split(struct model *model, int64_t parent, int64_t child, double share)
{
    floc_particles *particles = &model->particles.public;
    const int64_t id = particles->id[child];
    for (int c = 0; c < model->particles.column_count; c++) {
        const struct column *column = model->particles.columns[c];
        double *values = column_reals(column);
        switch (column->rules.on_split) {
        case FLOC_COPY: column->values[child] = column->values[parent]; break;
        case FLOC_RESET: column_reset(column, parent); break;
        case FLOC_SHARE:
            values[child] = share * values[parent];
            values[parent] -= values[child];
            break;
        }
    }
    particles->id[child] = id;
    particles->groups[child] |= model->groups.of_type[particles->type[child]];
    particles->radius[child] *= cbrt(share);
    particles->radius[parent] *= cbrt(1 - share);
}

static void spawn(struct model *model, int64_t parent, int64_t child, int type)
{
    floc_particles *particles = &model->particles.public;
    model_set_type(model, child, type);
    particles->groups[child] |= model->groups.of_type[type];
    for (int axis = 0; axis < 3 && parent >= 0; axis++) {
        particles->position[axis][child] = particles->position[axis][parent];
        particles->image[axis][child] = particles->image[axis][parent];
    }
}

static void derive_family(struct simulation *simulation, int64_t parent, int64_t child)
{
    if (parent >= 0)
        simulation_derive(simulation, parent, parent + 1);
    simulation_derive(simulation, child, child + 1);
}

static void give_birth(struct instance *instance, const struct request *request, int64_t child)
{
    struct simulation *simulation = instance->simulation;
    if (request->kind == REQUEST_SPLIT)
        split(&simulation->model, request->particle, child, request->share);
    else
        spawn(&simulation->model, request->particle, child, request->type);
    derive_family(simulation, request->particle, child);
    if (instance->style->born) {
        instance->style->born(&instance->public, request->particle, child);
        derive_family(simulation, request->particle, child);
    }
}

static floc_status remove_requested(struct model *model, const struct request *items, int64_t count)
{
    uint8_t *flags = arena_allocate(&model->arena, model->particles.public.count, 1);
    if (!flags)
        return FLOC_FAILED;
    for (int64_t k = 0; k < count; k++)
        if (items[k].kind == REQUEST_REMOVE)
            flags[items[k].particle] = true;
    particles_remove(&model->particles, flags);
    arena_release(&model->arena, flags);
    return FLOC_OK;
}

static bool is_birth(const struct request *request)
{
    return request->kind == REQUEST_SPLIT || request->kind == REQUEST_SPAWN;
}

static floc_status apply(struct instance *instance, struct request *items, int64_t count)
{
    struct model *model = &instance->simulation->model;
    qsort(items, (size_t)count, sizeof *items, compare_requests);
    int64_t births = 0, removals = 0, child = model->particles.public.count;
    for (const struct request *request = items; request < items + count; request++) {
        births += is_birth(request);
        removals += request->kind == REQUEST_REMOVE;
        if (request->kind == REQUEST_RELEASE)
            request->solute->released[floc_cell_of(&model->grid, &model->particles.public, request->particle)] +=
                request->share / floc_cell_volume(&model->grid);
    }
    if (births > 0)
        FLOC_TRY(particles_append(&model->particles, births));
    for (int64_t k = 0; k < count; k++)
        if (is_birth(&items[k]))
            give_birth(instance, &items[k], child++);
    return removals > 0 ? remove_requested(model, items, count) : FLOC_OK;
}

static struct requests take_all(struct simulation *simulation)
{
    const struct requests batch = simulation->requests;
    simulation->requests = (struct requests){.arena.errors = simulation->errors};
    simulation->space.sorting_holds--;
    return batch;
}

void requests_drop(struct instance *instance)
{
    if (instance->simulation->requests.owner != instance)
        return;
    struct requests batch = take_all(instance->simulation);
    arena_free(&batch.arena);
}

floc_status requests_apply(struct instance *instance, int64_t *applied)
{
    struct simulation *simulation = instance->simulation;
    *applied = 0;
    if (simulation->requests.owner != instance)
        return FLOC_OK;
    struct requests batch = take_all(simulation);
    *applied = batch.count;
    simulation->epoch++;
    simulation->space.sorting_holds++;
    const floc_status status = apply(instance, batch.items, batch.count);
    simulation->space.sorting_holds--;
    arena_free(&batch.arena);
    if (simulation->requests.owner)
        errors_record(simulation->errors, "%s made a request while a particle was being born; make it beforehand",
                      instance->style->name);
    requests_drop(instance);
    return simulation->errors->failed ? FLOC_FAILED : status;
}
