#include "plugin/compiler.h"

#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

// FLOC_CODE_FLAGS are those of floc's own modules, so that a plugin is as fast and gives the same bits.
// The rest turn what would crash or go wrong in silence into errors.
static const char flags[] = "-std=gnu11 -O2 -g -shared -fPIC " FLOC_CODE_FLAGS
                            " -Wall -Wfatal-errors -Werror=implicit-function-declaration "
                            "-Werror=incompatible-pointer-types -Werror=int-conversion -Werror=return-type";

enum { DEEPEST_INCLUDE = 8, MOST_WORDS = 256 };

static const char *environment(const char *name, const char *fallback)
{
    const char *value = getenv(name);
    return value && value[0] ? value : fallback;
}

// ---- The cache

static floc_status add_contents(uint64_t *hash, const char *path, int depth, struct arena *arena);

// Follows each #include "FILE" that names a file beside this one.
static floc_status add_includes(uint64_t *hash, const char *path, const char *code, int depth, struct arena *arena)
{
    for (const char *at = code; depth < DEEPEST_INCLUDE && (at = strstr(at, "include")); at++) {
        const char *quote = at + strlen("include") + strspn(at + strlen("include"), " \t");
        if (*quote != '"')
            continue;
        const char *name = arena_copy_text(arena, quote + 1, strcspn(quote + 1, "\"\n"));
        const char *included = name ? file_beside(arena, path, name) : NULL;
        if (!included)
            return FLOC_FAILED;
        if (file_exists(included))
            FLOC_TRY(add_contents(hash, included, depth + 1, arena));
    }
    return FLOC_OK;
}

static floc_status add_contents(uint64_t *hash, const char *path, int depth, struct arena *arena)
{
    struct text code = {.arena = arena};
    FLOC_TRY(file_read_bytes(path, &code));
    *hash = text_hash(*hash, text_string(&code));
    return add_includes(hash, path, text_string(&code), depth, arena);
}

// Of all that shapes the module but the compiler itself, so that a cached one also serves a machine without any.
static floc_status find_fingerprint(uint64_t *hash, const char *source, const char *headers, struct arena *arena)
{
    struct utsname system = {0};
    uname(&system);
    *hash = text_hash(text_hash(text_hash(TEXT_HASH_START, flags), environment("FLOC_CFLAGS", "")), system.machine);
    const char *header = arena_format(arena, "%s/floc/plugin.h", headers);
    if (!header)
        return FLOC_FAILED;
    FLOC_TRY(add_contents(hash, header, 0, arena));
    return add_contents(hash, source, 0, arena);
}

// NULL if there is none that can be written.
static const char *find_cache(struct arena *arena)
{
    const char *home = environment("HOME", NULL);
    const char *caches = environment("XDG_CACHE_HOME", home ? arena_format(arena, "%s/.cache", home) : NULL);
    const char *own = caches ? arena_format(arena, "%s/floc", caches) : NULL;
    if (!own)
        return NULL;
    mkdir(caches, 0700);
    mkdir(own, 0700);
    return access(own, W_OK) == 0 ? own : NULL;
}

// ---- The compiler

// No shell takes part, so a path is one word whatever it holds.
struct command_line {
    char *words[MOST_WORDS + 1];
    int count;
};

static void add_word(struct command_line *line, const char *word)
{
    if (word && line->count < MOST_WORDS)
        line->words[line->count++] = (char *)word;
}

static void add_words(struct command_line *line, const char *words, struct arena *arena)
{
    char *rest = arena_copy_string(arena, words);
    while (rest && *rest)
        add_word(line, strtok_r(rest, " \t", &rest));
}

// Gathers all that the command says. Returns its wait status, or -1 with errno set if it did not start.
static int run_command(const struct command_line *line, struct text *said)
{
    int ends[2], status = -1;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    pid_t child = 0;
    const int reason = posix_spawnp(&child, line->words[0], &actions, NULL, line->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    char chunk[4096];
    for (ssize_t length; (length = TEMP_FAILURE_RETRY(read(ends[0], chunk, sizeof chunk))) > 0;)
        text_add(said, chunk, (size_t)length);
    close(ends[0]);
    if (reason == 0)
        TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
    else
        errno = reason;
    return status;
}

static floc_status compile(const char *source, const char *headers, const char *output, struct console *console,
                           struct arena *arena)
{
    struct command_line line = {0};
    add_words(&line, environment("CC", "cc"), arena);
    add_words(&line, flags, arena);
    add_word(&line, arena_format(arena, "-I%s", headers));
    add_word(&line, strchr("-@", source[0]) ? arena_format(arena, "./%s", source) : source);
    add_word(&line, "-o");
    add_word(&line, output);
    add_word(&line, "-lm");
    add_words(&line, environment("FLOC_CFLAGS", ""), arena);
    if (arena->errors->failed || line.count == 0)
        return FLOC_FAILED;

    struct text said = {.arena = arena};
    const int status = run_command(&line, &said);
    const int length = (int)said.length - ends_with(text_string(&said), "\n");
    if (status < 0)
        return errors_fail(arena->errors,
                           "cannot start the C compiler '%s': %s; install one (Debian's build-essential), or name "
                           "it in the environment variable CC",
                           line.words[0], strerror(errno));
    if (status != 0) {
        errors_record(arena->errors, "'%s' does not compile; mend the line that the compiler names below", source);
        errors_add_note(arena->errors, "%.*s", length, text_string(&said));
        return FLOC_FAILED;
    }
    if (length > 0)
        console_warn(console, "the compiler has doubts about '%s':\n%.*s", source, length, text_string(&said));
    return FLOC_OK;
}

floc_status compiler_build(struct compiled *result, const char *source, const char *headers,
                           struct console *console, struct arena *arena)
{
    uint64_t fingerprint = 0;
    *result = (struct compiled){0};
    FLOC_TRY(find_fingerprint(&fingerprint, source, headers, arena));
    const char *folder = find_cache(arena);
    if (!folder) {
        char *pattern = arena_format(arena, "%s/floc-XXXXXX", environment("TMPDIR", "/tmp"));
        folder = result->temporary_folder = pattern ? mkdtemp(pattern) : NULL;
    }
    if (!folder)
        return errors_fail(arena->errors, "there is no folder to compile '%s' in; set XDG_CACHE_HOME to one",
                           source);
    result->module = arena_format(arena, "%s/%016" PRIx64 ".so", folder, fingerprint);
    if (!result->module)
        return FLOC_FAILED;
    if (file_exists(result->module))
        return FLOC_OK;

    // Other runs may be compiling the same file, and none must find half a module.
    char *unfinished = arena_format(arena, "%s/unfinished-XXXXXX", folder);
    const int descriptor = unfinished ? mkstemp(unfinished) : -1;
    if (descriptor < 0)
        return errors_fail(arena->errors, "cannot write in '%s': %s", folder, strerror(errno));
    close(descriptor);
    floc_status status = compile(source, headers, unfinished, console, arena);
    if (status == FLOC_OK && rename(unfinished, result->module) != 0)
        status = errors_fail(arena->errors, "cannot write '%s': %s", result->module, strerror(errno));
    unlink(unfinished);
    return status;
}

void compiler_clean_up(const struct compiled *result)
{
    if (!result->temporary_folder)
        return;
    if (result->module)
        unlink(result->module);
    rmdir(result->temporary_folder);
}
