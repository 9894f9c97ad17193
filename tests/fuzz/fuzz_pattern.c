/* MSI/Planet and Radio Mobile antenna patterns. */
#include "common/text/text.h"
#include "raytd/space/antenna/pattern.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Pattern pattern;
    char *text;
    if (text_decode(data, size, "fuzz.msi", &text) != STATUS_OK)
        return 0;
    if (pattern_parse(text, "fuzz.msi", &pattern) == STATUS_OK)
        for (int i = -3; i <= 3; i++)
            FUZZ_CHECK(isfinite(pattern_gain(&pattern, i, i / 2.0)));
    free(text);
    return 0;
}
