// The grid of cubes that fills the box, and the solutes on it.
#ifndef FLOC_MODEL_GRID_H
#define FLOC_MODEL_GRID_H

#include "base/text.h"

floc_status grid_create(floc_grid *grid, struct errors *errors, const floc_box *box, double size);

floc_solute *grid_find_solute(const floc_grid *grid, const char *name);
// These two record an error when they return NULL.
floc_solute *grid_require_solute(const floc_grid *grid, struct errors *errors, const char *name);
floc_solute *grid_find_or_add_solute(floc_grid *grid, struct arena *arena, const char *name);

// By central differences in the cell that holds the point, or one-sided ones beside a wall.
void grid_gradient(const floc_grid *grid, const double *values, const double point[3], double gradient[3]);

int64_t mesh_cell_count(const floc_mesh *mesh);
// Copies between a field and an array without halo: to the array if it `packs`, and otherwise from it.
void mesh_copy_cells(const floc_mesh *mesh, double *field, double *packed, bool packs);
void mesh_refresh_halo(const floc_mesh *mesh, double *values);

#endif
