// Measurements of cells and films.
#include "styles.h"

FLOC_MODULE(&compute_mass, &compute_film)
