#include "base/archive.h"

#include "base/files.h"

#include <sys/stat.h>
#include <zlib.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "restart files are little-endian, and this processor is not"
#endif

#define SIGNATURE "floc restart"
enum { SIGNATURE_LENGTH = sizeof SIGNATURE - 1, LONGEST_NAME = 1023 };

struct heading {
    uint32_t type, name_length;
    int64_t count;
};

static size_t size_of_items(const struct heading *heading)
{
    return (size_t)heading->count * (heading->type == RECORD_TEXT ? 1 : 8);
}

static uint32_t checksum(const struct heading *heading, const char *name, const void *items)
{
    uLong sum = crc32_z(0, (const Bytef *)heading, sizeof *heading);
    sum = crc32_z(sum, (const Bytef *)name, heading->name_length);
    return (uint32_t)(heading->count > 0 ? crc32_z(sum, items, size_of_items(heading)) : sum);
}

void archive_begin(FILE *file)
{
    fwrite(SIGNATURE, 1, SIGNATURE_LENGTH, file);
    fwrite(&(uint32_t){ARCHIVE_VERSION}, sizeof(uint32_t), 1, file);
}

void archive_put(FILE *file, enum record_type type, const void *items, int64_t count, const char *name, ...)
{
    char full_name[LONGEST_NAME + 1];
    va_list values;
    va_start(values, name);
    vsnprintf(full_name, sizeof full_name, name, values);
    va_end(values);

    const struct heading heading = {type, (uint32_t)strlen(full_name), count};
    fwrite(&heading, sizeof heading, 1, file);
    fwrite(full_name, 1, heading.name_length, file);
    if (count > 0)
        fwrite(items, 1, size_of_items(&heading), file);
    fwrite(&(uint32_t){checksum(&heading, full_name, items)}, sizeof(uint32_t), 1, file);
}

void archive_end(FILE *file)
{
    archive_put(file, RECORD_END, NULL, 0, "end");
}

floc_status archive_fail_damaged(const struct archive *archive, const char *reason)
{
    return errors_fail(archive->arena.errors, "the restart file '%s' is damaged: %s; use an earlier one",
                       archive->path, reason);
}

static floc_status read_signature(const struct archive *archive, FILE *file)
{
    struct errors *errors = archive->arena.errors;
    char signature[SIGNATURE_LENGTH + 1] = "";
    uint32_t version = 0;
    const size_t length = fread(signature, 1, SIGNATURE_LENGTH, file);
    if (starts_with(signature, "LammpS"))
        return errors_fail(errors,
                           "'%s' is a LAMMPS restart file; turn it into a data file with 'lmp -restart2data', "
                           "and use read_data",
                           archive->path);
    if (memcmp(signature, SIGNATURE, length) != 0)
        return errors_fail(errors, "'%s' is not a floc restart file; for a data file, use read_data",
                           archive->path);
    if (fread(&version, sizeof version, 1, file) != 1)
        return archive_fail_damaged(archive, "it is cut short");
    if (version > ARCHIVE_VERSION)
        return errors_fail(errors, "'%s' has format version %u, and this floc reads up to %d; use a newer floc",
                           archive->path, version, ARCHIVE_VERSION);
    return version > 0 ? FLOC_OK : archive_fail_damaged(archive, "it has no version");
}

static floc_status read_record(struct archive *archive, FILE *file, double file_size, struct record *record)
{
    struct heading heading;
    // A count is believed only as far as the file could hold it.
    if (fread(&heading, sizeof heading, 1, file) != 1 || heading.name_length > LONGEST_NAME || heading.count < 0 ||
        (double)heading.count * (heading.type == RECORD_TEXT ? 1 : 8) > file_size - (double)ftello(file))
        return archive_fail_damaged(archive, "it is cut short");
    char *name = arena_allocate(&archive->arena, heading.name_length + 1, 1);
    void *items = arena_allocate(&archive->arena, (int64_t)size_of_items(&heading) + 1, 1);
    if (!name || !items)
        return FLOC_FAILED;
    uint32_t sum = 0;
    if (fread(name, 1, heading.name_length, file) != heading.name_length ||
        fread(items, 1, size_of_items(&heading), file) != size_of_items(&heading) ||
        fread(&sum, sizeof sum, 1, file) != 1)
        return archive_fail_damaged(archive, "it is cut short");
    if (sum != checksum(&heading, name, items))
        return archive_fail_damaged(archive, "a checksum does not match");
    *record = (struct record){name, (enum record_type)heading.type, heading.count, items, false};
    return FLOC_OK;
}

static floc_status read_records(struct archive *archive, FILE *file)
{
    struct stat status;
    const bool has_size = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    FLOC_TRY(read_signature(archive, file));
    for (;;) {
        struct record record;
        FLOC_TRY(read_record(archive, file, has_size ? (double)status.st_size : memory_limit(), &record));
        if (record.type == RECORD_END)
            return FLOC_OK;
        FLOC_TRY(arena_resize(&archive->arena, archive->records, archive->count + 1));
        archive->records[archive->count++] = record;
    }
}

floc_status archive_read(struct archive *archive, const char *path)
{
    archive->path = arena_copy_string(&archive->arena, path);
    FILE *file = archive->path ? file_open_input(archive->arena.errors, path) : NULL;
    if (!file)
        return FLOC_FAILED;
    const floc_status status = read_records(archive, file);
    fclose(file);
    return status;
}

struct record *archive_take(struct archive *archive, enum record_type type, const char *name, ...)
{
    char full_name[LONGEST_NAME + 1];
    va_list values;
    va_start(values, name);
    vsnprintf(full_name, sizeof full_name, name, values);
    va_end(values);
    for (struct record *record = archive->records; archive->count > 0 && record < archive->records + archive->count;
         record++)
        if (!record->is_taken && record->type == type && same_text(record->name, full_name)) {
            record->is_taken = true;
            return record;
        }
    return NULL;
}
