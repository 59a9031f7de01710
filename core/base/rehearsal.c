#include "base/rehearsal.h"

#include <limits.h>
#include <sys/mman.h>
#include <unistd.h>

// A long sweep must not use up the process's descriptors, so the oldest files give way.
enum { MOST_STAND_INS = 256 };

struct stand_in {
    char *path;
    int descriptor;
};

static bool could_be_written(const struct rehearsal *rehearsal, const char *path)
{
    const char *slash = strrchr(path, '/');
    char folder[PATH_MAX] = ".";
    if (slash)
        snprintf(folder, sizeof folder, "%.*s/", (int)(slash - path), path);
    return rehearsal->has_skipped_shell || access(access(path, F_OK) == 0 ? path : folder, W_OK) == 0;
}

static const struct stand_in *add_stand_in(struct rehearsal *rehearsal, const char *path)
{
    if (arena_resize(&rehearsal->arena, rehearsal->files, MOST_STAND_INS) != FLOC_OK)
        return NULL;
    struct stand_in *file = &rehearsal->files[rehearsal->file_count++ % MOST_STAND_INS];
    if (file->path)
        close(file->descriptor);
    arena_release(&rehearsal->arena, file->path);
    file->path = arena_copy_string(&rehearsal->arena, path);
    file->descriptor = file->path ? memfd_create("floc", MFD_CLOEXEC) : -1;
    return file;
}

FILE *rehearsal_open(struct rehearsal *rehearsal, const char *path, const char *mode)
{
    const struct stand_in *file = NULL;
    for (int k = 0; k < rehearsal->file_count && k < MOST_STAND_INS; k++)
        if (rehearsal->files[k].path && same_text(rehearsal->files[k].path, path))
            file = &rehearsal->files[k];
    if (!file && mode[0] == 'r')
        return fopen(path, mode);
    if (!file && could_be_written(rehearsal, path))
        file = add_stand_in(rehearsal, path);
    if (!file)
        return NULL;
    char name[32];
    snprintf(name, sizeof name, "/proc/self/fd/%d", file->descriptor);
    return fopen(name, mode);
}

void rehearsal_end(struct rehearsal *rehearsal)
{
    for (int k = 0; k < rehearsal->file_count && k < MOST_STAND_INS; k++)
        close(rehearsal->files[k].descriptor);
    arena_free(&rehearsal->arena);
}
