// Finds modules, opens them and closes them.
#ifndef FLOC_PLUGIN_LOADER_H
#define FLOC_PLUGIN_LOADER_H

#include "plugin/registry.h"

struct module {
    const char *name; // what users call it: the path of its source if it was compiled here, or else its own
    void *handle;
    bool is_own; // it came with floc
    int users;   // the registry, and each instance of its styles
    struct module *next;
};

// Loads floc's own modules, and those in the folders of FLOC_PLUGIN_PATH.
floc_status loader_start(floc_registry *registry);
void loader_finish(floc_registry *registry);

// Does nothing if the module is loaded already.
floc_status loader_open(floc_registry *registry, const char *path, const char *name, struct module **module);
// Takes it and its styles out of the registry. Its code stays until the last user lets go.
void loader_close(floc_registry *registry, struct module *module);
void module_release(struct module *module);

// Looks for a plugin's file in the current folder, beside the script that is acting, and in the folders of
// FLOC_PLUGIN_PATH. NULL means that an error is recorded.
const char *loader_locate(struct arena *arena, const char *name);

#endif
