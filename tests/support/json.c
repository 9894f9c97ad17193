#include "tests/support/json.h"

#include <cJSON.h>
#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double test_json_number(const char *json, const char *path) {
    cJSON *root = cJSON_ParseWithOpts(json, NULL, 1);
    const cJSON *item = root;
    char *keys = strdup(path), *rest = keys;
    for (const char *key; item && (key = strsep(&rest, "/"));)
        item = cJSON_IsArray(item) ? cJSON_GetArrayItem(item, atoi(key))
                                   : cJSON_GetObjectItemCaseSensitive(item, key);
    ck_assert_msg(item, "%s is not in %.1000s", path, json);
    const double value = cJSON_IsArray(item)  ? cJSON_GetArraySize(item)
                         : cJSON_IsBool(item) ? cJSON_IsTrue(item)
                                              : cJSON_GetNumberValue(item);
    free(keys);
    cJSON_Delete(root);
    return value;
}
