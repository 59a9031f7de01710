// Every style that scripts can name, and the modules that they came from.
#ifndef FLOC_PLUGIN_REGISTRY_H
#define FLOC_PLUGIN_REGISTRY_H

#include "base/text.h"
#include "plugin/home.h"

struct floc_registry {
    struct arena arena;
    const floc_host *host;
    const floc_style **styles;
    int count;
    struct home home;
    struct module *modules;
    struct module *loading; // the one that is registering
};

// `styles` ends with NULL. This is the host table's add_styles.
floc_status registry_add(floc_registry *registry, int version, const floc_style *const *styles, size_t style_size);

const floc_style *registry_find(const floc_registry *registry, floc_kind kind, const char *name);
// Also takes a name such as nve/omp for that of the plain style.
const floc_style *registry_find_variant(const floc_registry *registry, floc_kind kind, const char *name);
// NULL means that an error is recorded.
const floc_style *registry_require(const floc_registry *registry, floc_kind kind, const char *name);

// Scripts can no longer name the style, but its memory stays for whatever still points to it.
void registry_remove(floc_registry *registry, const floc_style *style);
// The module that a style in the registry came from, or NULL.
struct module *registry_module_of(const floc_style *style);

// The command that introduces a style of this kind: "fix", "pair_style". Empty for commands and functions.
const char *kind_command(floc_kind kind);
// What messages call it: "fix style", "command".
const char *kind_noun(floc_kind kind);

#endif
