/* Pulse files, with times or with a stated interval. */
#include "common/signal/pulse_file.h"
#include "common/text/text.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text;
    if (text_decode(data, size, "fuzz.csv", &text) != STATUS_OK)
        return 0;
    Table *table;
    Pulse pulse = {.kind = PULSE_FILE};
    if (table_parse(text, "fuzz.csv", &table) == STATUS_OK &&
        pulse_file_from_table(table, size % 4 ? 0 : 1e-9, &pulse) == STATUS_OK)
        FUZZ_CHECK(isfinite(pulse_value(&pulse, pulse.delay)) && pulse_duration(&pulse) > 0);
    free(pulse.samples);
    table_destroy(table);
    free(text);
    return 0;
}
