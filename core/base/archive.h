// A binary file of named, typed and checksummed records. doc/restart.md gives the layout.
#ifndef FLOC_BASE_ARCHIVE_H
#define FLOC_BASE_ARCHIVE_H

#include "base/text.h"

enum { ARCHIVE_VERSION = 1 };

// Numbers are eight bytes wide.
enum record_type { RECORD_REALS = 'r', RECORD_INTEGERS = 'i', RECORD_TEXT = 't', RECORD_END = 'e' };

struct record {
    const char *name;
    enum record_type type;
    int64_t count;
    void *items; // followed by a zero byte, so that text is a string
    bool is_taken;
};

struct archive {
    struct arena arena;
    const char *path;
    struct record *records;
    int count;
};

// Errors in writing stay with the stream, for whoever closes it.
void archive_begin(FILE *file);
void archive_put(FILE *file, enum record_type type, const void *items, int64_t count, const char *name, ...)
    FLOC_PRINTF(5, 6);
void archive_end(FILE *file);

// Reads and verifies the whole file.
floc_status archive_read(struct archive *archive, const char *path);
// Finds a record and marks it as taken. NULL if there is none of that type and name, or it is taken already.
struct record *archive_take(struct archive *archive, enum record_type type, const char *name, ...)
    FLOC_PRINTF(3, 4);

floc_status archive_fail_damaged(const struct archive *archive, const char *reason);

#endif
