#include "base/gzip.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW_BITS = 15 + 16, MEMORY_LEVEL = 8, CHUNK = 1 << 16, MOST_AT_ONCE = 1 << 30 };

struct gzip {
    z_stream stream;
    FILE *file;
    char buffer[CHUNK];
};

static bool drain(struct gzip *gzip, int flush)
{
    unsigned char chunk[CHUNK];
    do {
        gzip->stream.next_out = chunk;
        gzip->stream.avail_out = sizeof chunk;
        deflate(&gzip->stream, flush);
        const size_t length = sizeof chunk - gzip->stream.avail_out;
        if (fwrite(chunk, 1, length, gzip->file) != length)
            return false;
    } while (gzip->stream.avail_out == 0);
    return fflush(gzip->file) == 0;
}

static ssize_t write_bytes(void *cookie, const char *bytes, size_t length)
{
    struct gzip *gzip = cookie;
    for (size_t done = 0; done < length; done += MOST_AT_ONCE) {
        gzip->stream.next_in = (const Bytef *)bytes + done;
        gzip->stream.avail_in = (uInt)(length - done < MOST_AT_ONCE ? length - done : MOST_AT_ONCE);
        if (!drain(gzip, Z_SYNC_FLUSH))
            return 0;
    }
    return (ssize_t)length;
}

// Only as much as ftell() needs to say whether the file is empty.
static int tell(void *cookie, off64_t *position, int whence)
{
    if (*position != 0 || whence != SEEK_CUR)
        return -1;
    *position = ftell(((struct gzip *)cookie)->file);
    return 0;
}

static int close_stream(void *cookie)
{
    struct gzip *gzip = cookie;
    const bool is_whole = drain(gzip, Z_FINISH);
    const int status = fclose(gzip->file);
    deflateEnd(&gzip->stream);
    free(gzip);
    return is_whole ? status : EOF;
}

FILE *gzip_open_by_name(struct errors *errors, const char *path, bool append)
{
    FILE *file = file_open_output(errors, path, append);
    if (!file || !ends_with(path, ".gz"))
        return file;
    struct gzip *gzip = calloc(1, sizeof *gzip);
    if (gzip && deflateInit2(&gzip->stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL,
                             Z_DEFAULT_STRATEGY) == Z_OK) {
        gzip->file = file;
        FILE *stream = fopencookie(
            gzip, "w", (cookie_io_functions_t){.write = write_bytes, .seek = tell, .close = close_stream});
        if (stream) {
            setvbuf(stream, gzip->buffer, _IOFBF, sizeof gzip->buffer);
            return stream;
        }
        deflateEnd(&gzip->stream);
    }
    free(gzip);
    fclose(file);
    errors_record(errors, "out of memory");
    return NULL;
}
