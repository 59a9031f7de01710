// One snapshot by any dump style, outside a run.
#include "script/commands.h"

struct snapshot {
    uint64_t group;
    const char *style;
    floc_list words, settings;
};

static floc_status write_once(floc_instance *self, struct instance *dump)
{
    const struct snapshot *snapshot = self->data;
    if (snapshot->settings.count > 0 && !dump->style->modifiers)
        return floc_fail(self, "dump %s has no settings to modify", snapshot->style);
    if (snapshot->settings.count > 0)
        FLOC_TRY(instance_modify(dump, words_of(snapshot->settings)));
    FLOC_TRY(instance_call(dump, dump->style->setup));
    FLOC_TRY(instance_call(dump, dump->style->start));
    FLOC_TRY(instance_call(dump, dump->style->stages[FLOC_OUTPUT]));
    return instance_call(dump, dump->style->finish);
}

static floc_status write_dump(floc_instance *self)
{
    const struct snapshot *snapshot = self->data;
    struct simulation *simulation = simulation_of(self);
    FLOC_TRY(model_require_box(model_of(self), "write_dump"));
    const floc_style *style = registry_require(simulation->around.registry, FLOC_DUMP, snapshot->style);
    const char **words = arena_allocate(&instance_of(self)->arena, snapshot->words.count + 1, sizeof *words);
    if (!style || !words)
        return FLOC_FAILED;
    // An interval of 1 makes the present step due.
    words[0] = "1";
    memcpy(words + 1, snapshot->words.items, (size_t)snapshot->words.count * sizeof *words);
    struct instance *dump = instance_new(simulation, style, self->id, snapshot->group,
                                         (struct words){words, snapshot->words.count + 1});
    if (!dump)
        return FLOC_FAILED;
    const floc_status status = write_once(self, dump);
    instance_free(dump);
    return status;
}

static const floc_argument arguments[] = {
    {"group", FLOC_GROUP(struct snapshot, group)},
    {"style", FLOC_WORD(struct snapshot, style), .help = "a dump style"},
    {"argument", FLOC_WORDS(struct snapshot, words), .help = "the file, and whatever follows it in that style"},
    {"modify", FLOC_RECORD(FLOC_TABLE({"setting", FLOC_WORDS(struct snapshot, settings)})), .form = FLOC_KEYWORD,
     .help = "as for dump_modify"},
    {0},
};

const floc_style write_dump_command = {
    COMMAND("write_dump", struct snapshot, arguments, write_dump),
    .summary = "Write one snapshot now",
    .example = "write_dump all custom last.dump id x y z diameter modify format float %.10g",
};
