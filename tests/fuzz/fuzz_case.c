/* Case files. A first line that starts with '!' is an override. */
#include "common/case/case.h"
#include "common/text/text.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

static void check(const Case *problem) {
    const Ground *ground = &problem->scene.ground;
    for (size_t i = 1; i < ground->point_count; i++)
        FUZZ_CHECK(ground->points[i].x >= ground->points[i - 1].x);
    FUZZ_CHECK(problem->frequency_count > 0 && case_receiver_count(problem) > 0);
    FUZZ_CHECK(isfinite(vec3_length(problem->groups->positions[0])));
    FUZZ_CHECK(isfinite(pulse_value(&problem->source.pulse, problem->source.pulse.delay)));
    /* The stored text is a case with the same receivers. */
    Case *again;
    FUZZ_CHECK(case_parse(problem->text, problem->path, NULL, 0, &again) == STATUS_OK);
    FUZZ_CHECK(case_receiver_count(again) == case_receiver_count(problem));
    case_destroy(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text;
    if (text_decode(data, size, "fuzz.cfg", &text) != STATUS_OK)
        return 0;
    char *rest = text;
    const char *override = *text == '!' ? text_next_line(&rest) + 1 : NULL;
    /* Files are other targets' work, and a made-up name must not lead out of this folder. */
    const bool names_folder = strpbrk(text, "/\\") || strpbrk(rest, "/\\");
    Case *problem = NULL;
    if (!names_folder &&
        case_parse(rest, "fuzz.cfg", &override, override != NULL, &problem) == STATUS_OK)
        check(problem);
    case_destroy(problem);
    free(text);
    return 0;
}
