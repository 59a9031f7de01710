// Turns a plugin's C source into a module with the system's compiler, and keeps the result in a cache.
#ifndef FLOC_PLUGIN_COMPILER_H
#define FLOC_PLUGIN_COMPILER_H

#include "base/console.h"
#include "base/memory.h"

struct compiled {
    const char *module;
    const char *temporary_folder; // holds it if there is no cache to be had
};

// `headers` is the folder that holds floc/plugin.h. The paths live in `arena`.
floc_status compiler_build(struct compiled *result, const char *source, const char *headers,
                           struct console *console, struct arena *arena);
// Call it once the module is loaded, or has failed to build.
void compiler_clean_up(const struct compiled *result);

#endif
