/* Values in a program's JSON, by a path such as "groups/mast/frequencies/0/mean_db". A path that
 * leads nowhere fails the test. */
#ifndef TESTS_SUPPORT_JSON_H
#define TESTS_SUPPORT_JSON_H

/* NaN for null; 0 or 1 for a truth value; the length of an array. */
double test_json_number(const char *json, const char *path);

#endif
