// Takes the pairs that `neigh_modify exclude` names out of the neighbour list.
#ifndef FLOC_SPACE_EXCLUSIONS_H
#define FLOC_SPACE_EXCLUSIONS_H

#include "model/model.h"
#include "space/search.h"

void rows_exclude(struct rows *rows, const struct model *model);

#endif
