// What the names in formulas mean: the simulation's scope.
#ifndef FLOC_RUN_NAMES_H
#define FLOC_RUN_NAMES_H

#include "run/simulation.h"

floc_status names_resolve(struct scope *scope, struct formula *formula, const struct node *node);

// Whether a formula would read this word as something built in.
bool names_is_taken(const struct simulation *simulation, const char *name);
bool names_is_function(const char *name);

// Spells out words like c_ID[*] and f_ID[2*4], one for each element. The new words live in `arena`.
floc_status names_expand_wildcards(struct simulation *simulation, struct arena *arena, struct words *words);

// ---- The families of names. Each suggests its members for a name that nothing knows.

// Values of the whole simulation, such as `step` and `lx`.
bool keyword_value(const struct simulation *simulation, const char *name, double *value);
void keywords_suggest(const struct simulation *simulation, struct suggestion *suggestion);

// Values that take a pass over the particles, such as `ke` and `press`.
struct observable;
const struct observable *observable_find(const char *name);
floc_status observable_value(struct simulation *simulation, const struct observable *observable, double *value);
void observables_suggest(struct suggestion *suggestion);
// What extensive values are divided by.
double observables_norm(const struct simulation *simulation);

// Values of each particle, such as `x`, `diameter` and the solutes around it.
bool attribute_input(const struct model *model, const char *name, struct input *input);
void attributes_suggest(const struct model *model, struct suggestion *suggestion);

// A call that needs more than its arguments' values.
struct call {
    struct simulation *simulation;
    struct formula *formula;
    const struct node *node;
};

// Evaluates each argument, which must have one value.
floc_status call_read_values(const struct call *call, double *values);

struct function {
    const char *name;
    const char *parameters; // for messages
    int fewest, most;
    floc_status (*push)(const struct call *call);
};

// These end with {0}.
extern const struct function group_functions[], special_functions[], step_functions[], vector_functions[],
    feature_functions[];

#endif
