/* What libFuzzer targets share. Each tests/fuzz/fuzz_NAME.c defines LLVMFuzzerTestOneInput, and
 * starts from the files in tests/fuzz/seeds/NAME/. It runs in an empty folder of its own. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What a reader promises of any input that it accepts. */
#define FUZZ_CHECK(condition) ((condition) ? (void)0 : abort())

/* For a reader that takes a path. */
static inline void fuzz_write_file(const char *path, const uint8_t *data, size_t size) {
    FILE *file = fopen(path, "wb");
    FUZZ_CHECK(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

#endif
