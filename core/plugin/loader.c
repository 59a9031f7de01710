#include "plugin/loader.h"

#include "base/files.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdlib.h>

static floc_status take_styles(floc_registry *registry, struct module *module)
{
    // ISO C has no cast from an object pointer to a function pointer.
    const void *symbol = dlsym(module->handle, "floc_module");
    floc_module_entry *entry = NULL;
    memcpy(&entry, &symbol, sizeof entry);
    if (!entry)
        return errors_fail(registry->arena.errors,
                           "'%s' is not a floc plugin; its source must end by listing its styles with FLOC_MODULE",
                           module->name);
    registry->loading = module;
    const floc_status status = entry(registry->host, registry);
    registry->loading = NULL;
    return status == FLOC_OK ? FLOC_OK : errors_fail(registry->arena.errors, "'%s' failed to start", module->name);
}

floc_status loader_open(floc_registry *registry, const char *path, const char *name, struct module **module)
{
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return errors_fail(
            registry->arena.errors,
            "cannot load '%s' as a plugin: %s; give a plugin's .c file, or a .so file built from one", name,
            dlerror());
    for (*module = registry->modules; *module; *module = (*module)->next)
        if ((*module)->handle == handle) {
            dlclose(handle);
            return FLOC_OK;
        }
    const struct module opened = {arena_copy_string(&registry->arena, name), handle, .users = 1,
                                  .next = registry->modules};
    *module = opened.name ? arena_allocate(&registry->arena, 1, sizeof **module) : NULL;
    if (!*module) {
        dlclose(handle);
        return FLOC_FAILED;
    }
    **module = opened;
    registry->modules = *module;
    if (take_styles(registry, *module) == FLOC_OK)
        return FLOC_OK;
    loader_close(registry, *module);
    return FLOC_FAILED;
}

void loader_close(floc_registry *registry, struct module *module)
{
    for (int k = registry->count - 1; k >= 0; k--)
        if (registry_module_of(registry->styles[k]) == module)
            registry_remove(registry, registry->styles[k]);
    struct module **link = &registry->modules;
    while (*link != module)
        link = &(*link)->next;
    *link = module->next;
    module_release(module);
}

void module_release(struct module *module)
{
    if (module && --module->users == 0)
        dlclose(module->handle);
}

static int is_module(const struct dirent *entry)
{
    return ends_with(entry->d_name, ".so");
}

static floc_status load_folder(floc_registry *registry, const char *folder, bool is_own)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_module, alphasort);
    floc_status status = FLOC_OK;
    for (int k = 0; k < count; k++) {
        const char *path = arena_format(&registry->arena, "%s/%s", folder, entries[k]->d_name);
        struct module *module = NULL;
        if (status == FLOC_OK)
            status = path ? loader_open(registry, path, path, &module) : FLOC_FAILED;
        if (status == FLOC_OK)
            module->is_own |= is_own;
        free(entries[k]);
    }
    free(entries);
    return status;
}

// For strtok_r().
static char *copy_search_path(struct arena *arena)
{
    const char *folders = getenv("FLOC_PLUGIN_PATH");
    return folders ? arena_copy_string(arena, folders) : NULL;
}

floc_status loader_start(floc_registry *registry)
{
    FLOC_TRY(home_find(&registry->home, &registry->arena));
    FLOC_TRY(load_folder(registry, registry->home.modules, true));
    char *rest = copy_search_path(&registry->arena);
    for (const char *folder; rest && (folder = strtok_r(rest, ":", &rest));)
        if (load_folder(registry, folder, false) != FLOC_OK) {
            errors_add_note(registry->arena.errors, "It was found through FLOC_PLUGIN_PATH.");
            return FLOC_FAILED;
        }
    return FLOC_OK;
}

void loader_finish(floc_registry *registry)
{
    for (struct module *module = registry->modules; module; module = module->next)
        module_release(module);
    arena_free(&registry->arena);
}

const char *loader_locate(struct arena *arena, const char *name)
{
    if (file_exists(name))
        return name;
    const char *script = arena->errors->origin.file;
    const char *path = script ? file_beside(arena, script, name) : NULL;
    char *rest = name[0] == '/' ? NULL : copy_search_path(arena);
    for (const char *folder; !(path && file_exists(path)) && rest && (folder = strtok_r(rest, ":", &rest));)
        path = arena_format(arena, "%s/%s", folder, name);
    if (path && file_exists(path))
        return path;
    errors_record(arena->errors,
                  "there is no file '%s'; put it in the current folder, beside the script, or in a folder of "
                  "FLOC_PLUGIN_PATH",
                  name);
    return NULL;
}
