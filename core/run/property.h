// A value of each particle, found by its name in formulas, for Lua and embedding programs to read and write.
#ifndef FLOC_RUN_PROPERTY_H
#define FLOC_RUN_PROPERTY_H

#include "run/simulation.h"

enum property_kind {
    PROPERTY_READ_ONLY,
    PROPERTY_PLAIN,
    PROPERTY_OF_ATOM_STYLE, // which must hear of a change
    PROPERTY_FLAT,          // it must be 0 in two dimensions
    PROPERTY_TYPE,
    PROPERTY_DIAMETER,
    PROPERTY_DENSITY,
};

// It holds for as long as the simulation does.
struct property {
    enum property_kind kind;
    struct input input;
    const struct column *column; // if it is one
};

// Says whether there is one of that name, and records no error.
bool property_find(struct property *property, const struct simulation *simulation, const char *name);
floc_status property_fail_unknown(const struct simulation *simulation, const char *name);

static inline double property_get(const struct property *property, int64_t i)
{
    double value = 0;
    property->input.fill(&property->input, &(floc_sample){.count = 1, .first = i}, &value);
    return value;
}

// Returns NULL, or else why the value was refused.
const char *property_set(const struct property *property, struct simulation *simulation, int64_t i, double value);

#endif
