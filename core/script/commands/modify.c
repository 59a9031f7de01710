// Commands that change the settings of an instance, by its style's table of modifiers.
#include "script/commands.h"

struct modification {
    const char *id;
    floc_list words;
};

static struct instance *find_target(floc_instance *self, floc_kind kind)
{
    return simulation_require(simulation_of(self), kind, ((const struct modification *)self->data)->id);
}

static floc_status modify(floc_instance *self, struct instance *target)
{
    const struct words words = words_of(((const struct modification *)self->data)->words);
    if (!target)
        return FLOC_FAILED;
    if (!target->style->modifiers)
        return floc_fail(self, "%s %s has no setting '%s', nor any other; remove this line",
                         kind_command(target->style->kind), target->style->name, words.items[0]);
    return instance_modify(target, words);
}

static floc_status fix_modify(floc_instance *self)
{
    return modify(self, find_target(self, FLOC_FIX));
}

static floc_status dump_modify(floc_instance *self)
{
    return modify(self, find_target(self, FLOC_DUMP));
}

struct freedom {
    double removed;
    bool is_recounted;
};

// LAMMPS takes these for any compute, though only a temperature has a use for them.
static const floc_argument idle_modifiers[] = {
    {"extra/dof", FLOC_NUMBER(struct freedom, removed), .form = FLOC_KEYWORD},
    {"extra", FLOC_NUMBER(struct freedom, removed), .form = FLOC_KEYWORD},
    {"dynamic/dof", FLOC_SWITCH(struct freedom, is_recounted), .form = FLOC_KEYWORD},
    {"dynamic", FLOC_SWITCH(struct freedom, is_recounted), .form = FLOC_KEYWORD},
    {0},
};

static floc_status compute_modify(floc_instance *self)
{
    struct instance *target = find_target(self, FLOC_COMPUTE);
    if (!target || target->style->modifiers)
        return modify(self, target);
    return arguments_amend(&instance_of(self)->arguments, target->style->name, idle_modifiers,
                           words_of(((const struct modification *)self->data)->words), &(struct freedom){0});
}

static const floc_argument arguments[] = {
    {"id", FLOC_WORD(struct modification, id)},
    {"setting", FLOC_WORDS(struct modification, words), .help = "keywords and values that the style's page lists"},
    {0},
};

const floc_style fix_modify_command = {
    COMMAND("fix_modify", struct modification, arguments, fix_modify),
    .summary = "Change the settings of a fix",
};

const floc_style compute_modify_command = {
    COMMAND("compute_modify", struct modification, arguments, compute_modify),
    .summary = "Change the settings of a compute",
    .example = "compute_modify thermo_temp dynamic/dof yes",
};

const floc_style dump_modify_command = {
    COMMAND("dump_modify", struct modification, arguments, dump_modify),
    .summary = "Change the settings of a dump",
    .example = "dump_modify cells format float %.8g thresh z < 20[um]",
};
