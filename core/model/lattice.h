// A lattice: sites for create_atoms, and the unit of length of commands that say `units lattice`.
#ifndef FLOC_MODEL_LATTICE_H
#define FLOC_MODEL_LATTICE_H

#include <floc/plugin.h>

struct lattice {
    double scale;
    double cell[3][3];     // the unit cell's three edges, before scaling
    double rotation[3][3]; // rows: the lattice directions that lie along the box's x, y and z
    double origin[3];      // in spacings
    double spacing[3];
    double (*basis)[3];
    int64_t basis_count; // 0 if there are no sites
};

// No sites, and the same spacing along each axis.
struct lattice lattice_without_sites(double spacing);

double lattice_cell_volume(const struct lattice *lattice);
// Sets the spacings to the extent of the turned unit cell.
void lattice_measure_spacing(struct lattice *lattice);

void lattice_to_box(const struct lattice *lattice, const double coordinates[3], double point[3]);
// The unit cells, from first to last along each edge, that cover a part of the box.
void lattice_cover(const struct lattice *lattice, const double low[3], const double high[3], double first[3],
                   double last[3]);

#endif
