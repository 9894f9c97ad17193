/* An antenna's transfer function. */
#include "common/text/text.h"
#include "raytd/space/antenna/transfer.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text;
    if (text_decode(data, size, "fuzz.csv", &text) != STATUS_OK)
        return 0;
    Table *table;
    Transfer transfer = {0};
    if (table_parse(text, "fuzz.csv", &table) == STATUS_OK &&
        transfer_from_table(table, &transfer) == STATUS_OK)
        FUZZ_CHECK(isfinite(transfer.delay) && isfinite(cabs(transfer_value(&transfer, 2e9))));
    transfer_release(&transfer);
    table_destroy(table);
    free(text);
    return 0;
}
