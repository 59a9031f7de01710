// Pair styles: which of them act between which types, and with what coefficients.
//
// A hybrid is simply several instances. Each has a table with an entry for every two types, which is
// empty where the style does not act.
#ifndef FLOC_RUN_PAIRS_H
#define FLOC_RUN_PAIRS_H

#include "plugin/arguments.h"

struct instance;
struct simulation;

enum pair_combination { PAIRS_SINGLE, PAIRS_HYBRID, PAIRS_OVERLAY };
enum mixing_rule { MIX_GEOMETRIC, MIX_ARITHMETIC, MIX_SIXTH_POWER };

// What a simulation knows of all its pair styles.
struct pairs {
    enum pair_combination combination;
    bool *is_assigned; // by pair_coeff, for each two types; the others are mixed
    bool are_prepared;
};

// What each instance of a pair style has.
struct pair_table {
    void **entries; // laid out as floc_instance.coefficients
    enum mixing_rule mixing;
    bool shifts_energy;
};

// The `index`th pair instance, or NULL. With a name, only those of that style count.
struct instance *pairs_find(const struct simulation *simulation, const char *style, int64_t index);
// Removes every pair style.
void pairs_clear(struct simulation *simulation);

// Reads coefficients for the types of two ranges. With no instance, nothing acts between those types.
floc_status pairs_assign(struct simulation *simulation, struct instance *instance, const floc_type_range types[2],
                         struct words words);
// Whether pair_coeff gave the coefficients for two types, the lower first, so that they are not mixed.
bool pairs_are_assigned(const struct simulation *simulation, int type, int other);
// Hands an instance's coefficients, settings and contacts to the one that replaces it.
floc_status pairs_inherit(struct instance *heir, const struct instance *old);

// Mixes what is missing and calls each style's `setup`, if anything has changed since the last time.
floc_status pairs_prepare(struct simulation *simulation);

// The distance at which a style stops acting between two types; NAN if it has no argument called cutoff.
double pairs_cutoff(const struct instance *instance, const void *coefficients);

// For the host table.
floc_status pairs_get_coefficient(floc_instance *self, floc_coefficient which, double *value);
floc_status pairs_set_coefficient(floc_instance *self, floc_coefficient which, double value);

#endif
