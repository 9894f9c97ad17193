/* Files in the test's own working folder. A failure fails the test. */
#ifndef TESTS_SUPPORT_FILES_H
#define TESTS_SUPPORT_FILES_H

#include <stdbool.h>
#include <stddef.h>

void test_write_file(const char *path, const char *text);
void test_write_bytes(const char *path, const void *bytes, size_t size);

/* The whole file, with a terminator added; it lives until the test ends. `size` may be NULL. */
const char *test_read_file(const char *path, size_t *size);

bool test_file_exists(const char *path);

#define ASSERT_CONTAINS(text, words) test_assert_contains((text), (words), __FILE__, __LINE__)
void test_assert_contains(const char *text, const char *words, const char *file, int line);

#endif
