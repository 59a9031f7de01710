#include "plugin/registry.h"

#include "plugin/inspection.h"
#include "plugin/lammps_names.h"
#include "plugin/loader.h"

struct entry {
    floc_style style; // first, so that a style leads back to its entry
    struct module *module;
};

const char *kind_command(floc_kind kind)
{
    static const char *const commands[] = {
        [FLOC_FIX] = "fix",   [FLOC_COMPUTE] = "compute",       [FLOC_PAIR] = "pair_style",
        [FLOC_DUMP] = "dump", [FLOC_ATOM_STYLE] = "atom_style", [FLOC_COMMAND] = "",
        [FLOC_FUNCTION] = "",
    };
    return commands[kind];
}

const char *kind_noun(floc_kind kind)
{
    static const char *const nouns[] = {
        [FLOC_FIX] = "fix style",     [FLOC_COMPUTE] = "compute style", [FLOC_PAIR] = "pair style",
        [FLOC_DUMP] = "dump style",   [FLOC_ATOM_STYLE] = "atom style", [FLOC_COMMAND] = "command",
        [FLOC_FUNCTION] = "function",
    };
    return nouns[kind];
}

const floc_style *registry_find(const floc_registry *registry, floc_kind kind, const char *name)
{
    for (int k = 0; k < registry->count; k++)
        if (registry->styles[k]->kind == kind && same_text(registry->styles[k]->name, name))
            return registry->styles[k];
    return NULL;
}

const floc_style *registry_find_variant(const floc_registry *registry, floc_kind kind, const char *name)
{
    const floc_style *style = registry_find(registry, kind, name);
    for (int k = 0; k < registry->count && !style; k++)
        if (registry->styles[k]->kind == kind && lammps_names_variant(registry->styles[k], name))
            style = registry->styles[k];
    return style;
}

const floc_style *registry_require(const floc_registry *registry, floc_kind kind, const char *name)
{
    const floc_style *style = registry_find_variant(registry, kind, name);
    if (style)
        return style;
    const char *remedy = lammps_remedy(kind, name);
    if (remedy) {
        errors_record(registry->arena.errors, "floc does not have LAMMPS's %s '%.200s'; %s", kind_noun(kind), name,
                      remedy);
        return NULL;
    }
    struct suggestion suggestion = {.word = name};
    for (int k = 0; k < registry->count; k++)
        if (registry->styles[k]->kind == kind)
            suggestion_consider(&suggestion, registry->styles[k]->name);
    errors_record_unknown(
        registry->arena.errors, kind_noun(kind), &suggestion,
        "'floc -h' lists those that floc has, and one of your own needs 'plugin load' or 'lua' first");
    return NULL;
}

// A module built against an older header has a shorter struct, and its missing members count as zero.
static floc_status add_style(floc_registry *registry, const floc_style *given, size_t style_size)
{
    struct errors *errors = registry->arena.errors;
    const char *module = registry->loading ? registry->loading->name : "the script";
    struct entry *entry = arena_allocate(&registry->arena, 1, sizeof *entry);
    if (!entry)
        return FLOC_FAILED;
    entry->module = registry->loading;
    floc_style *style = &entry->style;
    memcpy(style, given, style_size < sizeof *style ? style_size : sizeof *style);
    if (!style->name || style->kind > FLOC_FUNCTION)
        return errors_fail(errors, "a style in '%s' has no name or no kind; set .kind and .name", module);
    if (registry_find(registry, style->kind, style->name))
        return errors_fail(errors, "'%s' defines the %s '%s', which exists already; give it another name", module,
                           kind_noun(style->kind), style->name);
    FLOC_TRY(style_inspect(style, entry->module != NULL, errors));
    FLOC_TRY(arena_resize(&registry->arena, registry->styles, registry->count + 1));
    registry->styles[registry->count++] = style;
    return FLOC_OK;
}

floc_status registry_add(floc_registry *registry, int version, const floc_style *const *styles, size_t style_size)
{
    if (version > FLOC_INTERFACE_VERSION)
        return errors_fail(registry->arena.errors,
                           "'%s' was built for version %d of the plugin interface, and this floc has version %d; "
                           "build it again, or update floc",
                           registry->loading->name, version, FLOC_INTERFACE_VERSION);
    for (; *styles; styles++)
        FLOC_TRY(add_style(registry, *styles, style_size));
    return FLOC_OK;
}

void registry_remove(floc_registry *registry, const floc_style *style)
{
    int kept = 0;
    for (int k = 0; k < registry->count; k++)
        if (registry->styles[k] != style)
            registry->styles[kept++] = registry->styles[k];
    registry->count = kept;
}

struct module *registry_module_of(const floc_style *style)
{
    return ((const struct entry *)style)->module;
}
