// For `floc -check`: files that a script would write are kept in memory, where it can read them back.
#ifndef FLOC_BASE_REHEARSAL_H
#define FLOC_BASE_REHEARSAL_H

#include "base/text.h"

struct rehearsal {
    struct arena arena;
    struct stand_in *files;
    int file_count;
    bool has_skipped_shell; // which may have made folders
};

// As fopen, but nothing on disk changes.
FILE *rehearsal_open(struct rehearsal *rehearsal, const char *path, const char *mode);
void rehearsal_end(struct rehearsal *rehearsal);

#endif
