// Finds modules and opens them.
#include "plugin/registry.h"

#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

floc_status registry_load_module(floc_registry *registry, const char *path)
{
    struct errors *errors = registry->arena.errors;
    FLOC_TRY(arena_resize(&registry->arena, registry->modules, registry->module_count + 1));
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!module)
        return errors_fail(errors, "cannot load a module: %s", dlerror());

    // ISO C has no cast from an object pointer to a function pointer.
    const void *symbol = dlsym(module, "floc_module");
    floc_module_entry *entry = NULL;
    memcpy(&entry, &symbol, sizeof entry);

    const int styles_before = registry->count;
    registry->loading = path;
    const floc_status status =
        entry ? entry(registry->host, registry)
              : errors_fail(errors, "'%s' is not a floc module; its source must list its styles with FLOC_MODULE",
                            path);
    registry->loading = NULL;
    if (status == FLOC_OK) {
        registry->modules[registry->module_count++] = module;
    } else {
        registry->count = styles_before;
        dlclose(module);
    }
    return status;
}

static int is_module(const struct dirent *entry)
{
    return ends_with(entry->d_name, ".so");
}

static floc_status load_folder(floc_registry *registry, const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_module, alphasort);
    floc_status status = FLOC_OK;
    for (int k = 0; k < count; k++) {
        char path[PATH_MAX + NAME_MAX + 64];
        snprintf(path, sizeof path, "%s/%s", folder, entries[k]->d_name);
        if (status == FLOC_OK)
            status = registry_load_module(registry, path);
        free(entries[k]);
    }
    free(entries);
    return status;
}

floc_status registry_load_own_modules(floc_registry *registry)
{
    // In a build folder, libtool leaves the modules beside the program, and one level above the tests.
    char program[PATH_MAX] = "";
    char *slash = readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    static const char *const built[] = {"modules/.libs", "../modules/.libs"};
    for (int k = 0; slash && k < LENGTH_OF(built); k++) {
        char folder[PATH_MAX + 32];
        snprintf(folder, sizeof folder, "%.*s/%s", (int)(slash - program), program, built[k]);
        if (access(folder, R_OK) == 0)
            return load_folder(registry, folder);
    }
    if (access(FLOC_MODULE_FOLDER, R_OK) != 0)
        return errors_fail(registry->arena.errors,
                           "cannot find floc's modules, either beside the program or in %s; link to the program "
                           "instead of copying it, or run 'make install'",
                           FLOC_MODULE_FOLDER);
    return load_folder(registry, FLOC_MODULE_FOLDER);
}

void registry_free(floc_registry *registry)
{
    for (int k = 0; k < registry->module_count; k++)
        dlclose(registry->modules[k]);
    arena_free(&registry->arena);
}
