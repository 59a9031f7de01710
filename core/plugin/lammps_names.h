// What floc knows of the names in LAMMPS that it has no style for.
#ifndef FLOC_PLUGIN_LAMMPS_NAMES_H
#define FLOC_PLUGIN_LAMMPS_NAMES_H

#include "base/text.h"

// Whether `word` is the style's name with a suffix, such as /omp, that only picks one of LAMMPS's builds of it.
bool lammps_names_variant(const floc_style *style, const char *word);

// What to do about one of LAMMPS's commands or styles that floc lacks, or NULL if the name is not known as one.
const char *lammps_remedy(floc_kind kind, const char *name);

#endif
