#include "model/grid.h"

// A solute and the solver's work on it, roughly.
enum { WORKING_BYTES_PER_CELL = 100 };

floc_status grid_create(floc_grid *grid, struct errors *errors, const floc_box *box, double size)
{
    double counts[3] = {1, 1, 1}, total = 1;
    for (int axis = 0; axis < box->dimensions; axis++) {
        if (box->shrinks[axis][0] || box->shrinks[axis][1])
            return errors_fail(errors,
                               "a grid needs a box that does not change; make the %c faces f or p in 'boundary'",
                               "xyz"[axis]);
        counts[axis] = (box->high[axis] - box->low[axis]) / size;
        total *= counts[axis] + 2;
    }
    if (total * WORKING_BYTES_PER_CELL > memory_limit())
        return errors_fail(errors,
                           "this grid would have %.3g cells, and this machine holds at most %.3g; use larger cells",
                           total, memory_limit() / WORKING_BYTES_PER_CELL);

    int64_t cells[3];
    for (int axis = 0; axis < 3; axis++) {
        const double whole = fmax(1, round(counts[axis])), edge = counts[axis] * size;
        if (fabs(counts[axis] - whole) > 1e-6 * whole)
            return errors_fail(
                errors,
                "the grid size %g does not divide the box's %c edge of %g; %.7g would, as would an edge "
                "of %g",
                size, "xyz"[axis], edge, edge / whole, whole * size);
        cells[axis] = (int64_t)whole;
        grid->origin[axis] = box->low[axis];
    }
    grid->size = size;
    grid->mesh = floc_mesh_of(cells, box->periodic);
    return FLOC_OK;
}

floc_solute *grid_find_solute(const floc_grid *grid, const char *name)
{
    for (int s = 0; s < grid->solute_count; s++)
        if (same_text(grid->solutes[s]->name, name))
            return grid->solutes[s];
    return NULL;
}

floc_solute *grid_require_solute(const floc_grid *grid, struct errors *errors, const char *name)
{
    floc_solute *solute = grid_find_solute(grid, name);
    if (solute)
        return solute;
    struct suggestion suggestion = {.word = name};
    for (int s = 0; s < grid->solute_count; s++)
        suggestion_consider(&suggestion, grid->solutes[s]->name);
    errors_record_unknown(errors, "solute", &suggestion, "define it first with 'solute'");
    return NULL;
}

floc_solute *grid_find_or_add_solute(floc_grid *grid, struct arena *arena, const char *name)
{
    floc_solute *solute = grid_find_solute(grid, name);
    if (solute)
        return solute;
    solute = arena_allocate(arena, 1, sizeof *solute);
    if (!solute)
        return NULL;
    *solute = (floc_solute){.name = arena_copy_string(arena, name), .index = grid->solute_count};
    if (!solute->name || arena_resize(arena, solute->values, grid->mesh.length) != FLOC_OK ||
        arena_resize(arena, solute->released, grid->mesh.length) != FLOC_OK ||
        arena_resize(arena, grid->solutes, grid->solute_count + 1) != FLOC_OK)
        return NULL;
    grid->solutes[grid->solute_count++] = solute;
    return solute;
}

// Each axis copies the halos of the axes before it too, which fills the edges and corners.
void mesh_refresh_halo(const floc_mesh *mesh, double *values)
{
    for (int axis = 0; axis < 3; axis++) {
        if (!mesh->periodic[axis])
            continue;
        const int64_t layer = mesh->stride[axis], span = mesh->cells[axis] * layer;
        for (double *low = values; low < values + mesh->length; low += span + 2 * layer)
            for (int64_t k = 0; k < layer; k++) {
                low[k] = low[span + k];
                low[span + layer + k] = low[layer + k];
            }
    }
}

void grid_gradient(const floc_grid *grid, const double *values, const double point[3], double gradient[3])
{
    const floc_mesh *mesh = &grid->mesh;
    int64_t at[3];
    for (int axis = 0; axis < 3; axis++)
        at[axis] = floc_grid_coordinate(grid, axis, point[axis]);
    const double *cell = values + floc_mesh_index(mesh, at[0], at[1], at[2]);
    for (int axis = 0; axis < 3; axis++) {
        const int64_t last = mesh->cells[axis] - 1, around = mesh->periodic[axis] ? last : 0;
        const int64_t down = at[axis] > 0 ? -1 : around, up = at[axis] < last ? 1 : -around;
        const double span = grid->size * (double)(mesh->periodic[axis] ? 2 : up - down);
        gradient[axis] = span > 0 ? (cell[up * mesh->stride[axis]] - cell[down * mesh->stride[axis]]) / span : 0;
    }
}

int64_t mesh_cell_count(const floc_mesh *mesh)
{
    return mesh->cells[0] * mesh->cells[1] * mesh->cells[2];
}

void mesh_copy_cells(const floc_mesh *mesh, double *field, double *packed, bool packs)
{
    for (int64_t z = 0; z < mesh->cells[2]; z++)
        for (int64_t y = 0; y < mesh->cells[1]; y++, packed += mesh->cells[0]) {
            double *row = field + floc_mesh_index(mesh, 0, y, z);
            memcpy(packs ? packed : row, packs ? row : packed, (size_t)mesh->cells[0] * sizeof *row);
        }
}
