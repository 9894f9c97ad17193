#include "raytd/space/import/mesh_bytes.h"

#include "common/memory.h"
#include "common/text/name.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { STL_HEADER = 84, STL_TRIANGLE = 50, PLY_MOST_PROPERTIES = 64, PLY_LINE = 128 };

static const char PLY_END[] = "end_header";

/* Walks a PLY body as its header describes it. */
typedef struct {
    const char *at, *end;
    bool is_text, is_big_endian;
    double count;                                      /* of the current element */
    int sizes[PLY_MOST_PROPERTIES][2], property_count; /* of a list's length, or 0; of a value */
} PlyWalk;

static int ply_type_size(const char *type) {
    static const char *const sizes[] = {[1] = " char uchar int8 uint8 ",
                                        [2] = " short ushort int16 uint16 ",
                                        [4] = " int uint int32 uint32 float float32 ",
                                        [8] = " double float64 "};
    char word[PLY_LINE + 2];
    snprintf(word, sizeof word, " %s ", type);
    for (size_t size = 0; size < COUNT_OF(sizes); size++)
        if (sizes[size] && strstr(sizes[size], word))
            return (int)size;
    return 0;
}

/* A binary value is taken as unsigned, which is all that the length of a list needs. */
static bool ply_next(PlyWalk *walk, int size, double *value) {
    if (walk->is_text) {
        walk->at = number_scan(walk->at + strspn(walk->at, " \t\n"), value);
        return walk->at != NULL;
    }
    if (walk->end - walk->at < size)
        return false;
    *value = 0;
    for (int i = 0; i < size; i++)
        *value = 256 * *value + (uint8_t)walk->at[walk->is_big_endian ? i : size - 1 - i];
    walk->at += size;
    return true;
}

static bool ply_pass_element(PlyWalk *walk) {
    for (size_t item = 0; item < walk->count && walk->property_count > 0; item++)
        for (int p = 0; p < walk->property_count; p++) {
            double length = 1, value = 0;
            if (walk->sizes[p][0] > 0 &&
                (!ply_next(walk, walk->sizes[p][0], &length) || length < 1))
                return false;
            for (size_t i = 0; i < length; i++)
                if (!ply_next(walk, walk->sizes[p][1], &value))
                    return false;
        }
    walk->property_count = 0;
    return true;
}

static bool ply_take_line(PlyWalk *walk, const char *line) {
    char first[PLY_LINE], second[PLY_LINE];
    if (sscanf(line, " element %127s %127s", first, second) == 2)
        return ply_pass_element(walk) && number_parse(second, &walk->count) && walk->count >= 0;
    const bool is_list = sscanf(line, " property list %127s %127s", first, second) == 2;
    if (!is_list && sscanf(line, " property %127s", second) != 1)
        return true;
    if (walk->property_count == PLY_MOST_PROPERTIES)
        return false;
    int *sizes = walk->sizes[walk->property_count++];
    sizes[0] = is_list ? ply_type_size(first) : 0;
    sizes[1] = ply_type_size(second);
    return sizes[1] > 0 && (!is_list || sizes[0] > 0);
}

static bool ply_is_whole(const char *header, const char *header_end, PlyWalk *walk) {
    for (const char *at = header; at < header_end;) {
        const char *newline = memchr(at, '\n', header_end - at),
                   *end = newline ? newline : header_end;
        char line[PLY_LINE];
        snprintf(line, sizeof line, "%.*s", (int)fmin(end - at, PLY_LINE), at);
        if (!ply_take_line(walk, line))
            return false;
        at = end + 1;
    }
    return ply_pass_element(walk);
}

/* A binary body is put after "\r\n", since Assimp skips one '\n' whether it belongs there or not.
 */
static Status prepare_ply(const char *bytes, size_t size, bool is_text, const char *path,
                          MeshBytes *mesh) {
    const char *end = bytes + size, *header_end = memmem(bytes, size, PLY_END, strlen(PLY_END));
    const char *body = header_end ? memchr(header_end, '\n', end - header_end) : NULL;
    if (!body)
        return FAIL_INPUT("%s is not a whole PLY file: it has no %s", path, PLY_END);
    const size_t header_size = header_end - bytes + strlen(PLY_END), body_size = end - ++body;
    PlyWalk walk = {.at = body,
                    .end = end,
                    .is_text = is_text,
                    .is_big_endian = memmem(bytes, header_size, "big_endian", 10) != NULL};
    if (!ply_is_whole(bytes, header_end, &walk))
        return FAIL_INPUT("%s is not a whole PLY file: it does not hold what its header announces",
                          path);
    const char *joint = is_text ? "\n" : "\r\n";
    mesh->size = header_size + strlen(joint) + body_size;
    TRY(ALLOCATE(mesh->bytes, mesh->size + 1));
    memcpy(mempcpy(mempcpy(mesh->bytes, bytes, header_size), joint, strlen(joint)), body,
           body_size);
    return STATUS_OK;
}

static bool is_binary_stl(const char *bytes, size_t size) {
    PlyWalk walk = {.at = bytes + (size < STL_HEADER ? size : STL_HEADER - 4), .end = bytes + size};
    double triangles = 0;
    return ply_next(&walk, 4, &triangles) && size == STL_HEADER + STL_TRIANGLE * triangles;
}

static Status prepare_text(const char *text, const char *path, MeshBytes *mesh) {
    text += strspn(text, " \t\n");
    if (strcmp(mesh->format, "ply") == 0)
        return prepare_ply(text, strlen(text), true, path, mesh);
    if (strcmp(mesh->format, "stl") == 0 && !strstr(text, "endsolid"))
        return FAIL_INPUT("%s is not a whole STL file: it has no endsolid", path);
    mesh->size = strlen(text) + 1;
    return memory_print(&mesh->bytes, "%s\n", text);
}

Status mesh_bytes_prepare(const char *bytes, size_t size, const char *path, MeshBytes *mesh) {
    const char *dot = strrchr(path, '.');
    const bool is_ply = dot && name_equal(dot, ".ply"), is_stl = dot && name_equal(dot, ".stl");
    *mesh = (MeshBytes){.size = size, .format = is_ply ? "ply" : is_stl ? "stl" : "obj"};
    if (is_ply && memmem(bytes, size, "format binary", 13))
        return prepare_ply(bytes, size, false, path, mesh);
    if (is_stl && is_binary_stl(bytes, size)) {
        TRY(ALLOCATE(mesh->bytes, size));
        memcpy(mesh->bytes, bytes, size);
        return STATUS_OK;
    }
    if (is_stl && memchr(bytes, '\0', size) && !strchr("\xfe\xff", bytes[0]))
        return FAIL_INPUT("%s is not a whole STL file: its size does not fit its count", path);
    char *text = NULL;
    TRY(text_decode(bytes, size, path, &text));
    const Status status = prepare_text(text, path, mesh);
    free(text);
    return status;
}

static Status read_open_file(FILE *file, const char *path, MeshBytes *mesh) {
    struct stat about;
    if (fstat(fileno(file), &about) != 0 || !S_ISREG(about.st_mode) ||
        about.st_size > TEXT_MAX_MEGABYTES * 1000000L)
        return FAIL_INPUT("%s must be a file of at most %d MB", path, TEXT_MAX_MEGABYTES);
    char *bytes = NULL;
    TRY(ALLOCATE(bytes, about.st_size));
    const size_t size = fread(bytes, 1, about.st_size, file);
    const Status status = ferror(file) ? FAIL_INPUT("%s: %s", path, strerror(errno))
                                       : mesh_bytes_prepare(bytes, size, path, mesh);
    free(bytes);
    return status;
}

Status mesh_bytes_read(const char *path, MeshBytes *mesh) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL_INPUT("%s: %s", path, strerror(errno));
    const Status status = read_open_file(file, path, mesh);
    fclose(file);
    return status;
}
