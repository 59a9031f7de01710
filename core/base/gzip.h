// Files of results, which are compressed if their names end in .gz.
#ifndef FLOC_BASE_GZIP_H
#define FLOC_BASE_GZIP_H

#include "base/files.h"

// Like file_open_output(). All that has been flushed can be decompressed, even if the file is never closed.
FILE *gzip_open_by_name(struct errors *errors, const char *path, bool append);

#endif
