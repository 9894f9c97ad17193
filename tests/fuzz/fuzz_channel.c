/* Measured channels, from Touchstone files and tables of delays through to their statistics. */
#include "tests/fuzz/fuzz.h"
#include "validate/channel/report_content.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const ChannelInput input = {.path = "fuzz.txt"};
    fuzz_write_file(input.path, data, size);
    ChannelReport *report;
    if (!channel_is_measurement(input.path) ||
        channel_report_create(&input, size % 2 ? &input : NULL, &(ChannelOptions){0}, &report) !=
            STATUS_OK)
        return 0;
    const ReportEntry *entry = &report->entries[0];
    FUZZ_CHECK(channel_survey_quantile(&entry->study->survey, 0.5) >= 0);
    cJSON *object = cJSON_CreateObject();
    FUZZ_CHECK(channel_report_add_json(report, object) == STATUS_OK);
    cJSON_Delete(object);
    channel_report_destroy(report);
    return 0;
}
