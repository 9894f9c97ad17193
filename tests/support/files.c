#include "tests/support/files.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Every text that was read, linked so that the leak checker finds an owner. */
typedef struct Kept {
    struct Kept *next;
    char text[];
} Kept;
static Kept *kept;

void test_write_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
                  "cannot write %s", path);
}

void test_write_file(const char *path, const char *text) {
    test_write_bytes(path, text, strlen(text));
}

const char *test_read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    struct stat info = {0};
    ck_assert_msg(file && fstat(fileno(file), &info) == 0, "cannot read %s", path);
    Kept *item = calloc(1, sizeof *item + (size_t)info.st_size + 1);
    ck_assert_ptr_nonnull(item);
    item->next = kept;
    kept = item;
    const size_t length = fread(item->text, 1, (size_t)info.st_size, file);
    fclose(file);
    if (size)
        *size = length;
    return item->text;
}

bool test_file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

void test_assert_contains(const char *text, const char *words, const char *file, int line) {
    ck_assert_msg(strstr(text, words), "%s:%d: \"%s\" is not in \"%.1500s\"", file, line, words,
                  text);
}
