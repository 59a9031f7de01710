#include "run/writing.h"

#include "base/gzip.h"

struct floc_file {
    floc_file *next; // of the same instance
    FILE *stream;
    struct text path, waiting;
};

static void close_stream(floc_file *file)
{
    if (file->stream)
        fclose(file->stream);
    file->stream = NULL;
}

floc_status writing_open(floc_instance *self, floc_file **handle, const char *path, bool append)
{
    struct instance *instance = instance_of(self);
    floc_file *file = *handle ? *handle : arena_allocate(&instance->arena, 1, sizeof *file);
    if (!file)
        return FLOC_FAILED;
    if (!*handle) {
        *file = (floc_file){instance->files, .path.arena = &instance->arena, .waiting.arena = &instance->arena};
        instance->files = *handle = file;
    }
    close_stream(file);
    text_clear(&file->waiting);
    text_clear(&file->path);
    text_add_string(&file->path, path);
    file->stream = gzip_open_by_name(instance->arena.errors, path, append);
    return file->stream ? FLOC_OK : FLOC_FAILED;
}

void writing_add(floc_instance *self, floc_file *file, const char *format, ...)
{
    (void)self;
    va_list values;
    va_start(values, format);
    text_add_format_list(&file->waiting, format, values);
    va_end(values);
}

void writing_add_number(floc_instance *self, floc_file *file, const char *format, double value)
{
    (void)self;
    text_add_number(&file->waiting, format, value);
}

floc_status writing_flush(floc_instance *self, floc_file *file)
{
    struct errors *errors = simulation_of(self)->errors;
    const char *path = text_string(&file->path);
    const floc_status status = file->stream
                                   ? file_write(errors, file->stream, path, &file->waiting)
                                   : errors_fail(errors, "cannot write '%s', as it could not be opened", path);
    text_clear(&file->waiting);
    return status;
}

floc_status writing_substitute(floc_instance *self, const char *text, const char **result)
{
    struct instance *instance = instance_of(self);
    instance->substituted.arena = &instance->arena;
    text_clear(&instance->substituted);
    const floc_status status =
        instance->simulation->around.substitute(instance->simulation, text, strlen(text), &instance->substituted);
    *result = text_string(&instance->substituted);
    return status;
}

floc_status writing_check_text(floc_instance *self, const char *text)
{
    struct scope *scope = &simulation_of(self)->scope;
    const bool was_checking = scope->checks_names_only;
    const char *result = NULL;
    scope->checks_names_only = true;
    const floc_status status = writing_substitute(self, text, &result);
    scope->checks_names_only = was_checking;
    return status;
}

void writing_close_all(struct instance *instance)
{
    for (floc_file *file = instance->files; file; file = file->next)
        close_stream(file);
}
