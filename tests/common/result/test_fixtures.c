/* Results of format version 1, which every later release must open whole. Never write them again.
 * Both are a source 3 m over a conductor, so image theory says what they hold. */
#include "common/result/levels.h"
#include "common/result/paths.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/solve.h"
#include "tests/support/suite.h"

#define FIXTURE(name) TEST_ROOT "/tests/fixtures/result-1-" name

static double complex hankel(double x) {
    return CMPLX(j0(x), -y0(x));
}

START_TEST(a_tdwp_result_and_its_table_open) {
    Result *result = test_read_result(FIXTURE("tdwp.h5")),
           *table = test_read_result(FIXTURE("tdwp.csv"));
    const ResultGroup *grid = result_group(result, "grid");
    ck_assert(result->complete && result->component == COMPONENT_EY && result->power == 1000);
    ck_assert(grid && grid->shape[0] == 3 && grid->shape[2] == 2);
    ck_assert(grid->baseline && grid->error_db && grid->sample_count > 0 && grid->dt > 0);
    const double k = wavenumber(40e6);
    ASSERT_NEAR(grid->ratio[11], 1 - hankel(k * hypot(18, 6)) / hankel(k * 18), 0.02);
    ASSERT_NEAR(levels_field_strength(result, grid, 11),
                levels_field_strength(table, table->groups, 11), 1e-4);
    ASSERT_BELOW(test_errors(result, table, -80).max, 1e-4);
    ck_assert_uint_eq(result_array(result, "/snapshots/field", ARRAY_FLOAT, 3)->shape[0], 2);
    ck_assert_str_eq(result_text(result, "/run", "mode"), "windows");
    case_destroy(test_parse_case(result->case_text, NULL));
    result_destroy(result);
    result_destroy(table);
}
END_TEST

START_TEST(a_raytd_result_opens) {
    Result *result = test_read_result(FIXTURE("raytd.h5"));
    ck_assert(result->dimensions == 3 && result->frequency_count == 21);
    const double bounced = hypot(50, 6);
    ASSERT_NEAR(result->groups->ratio[0],
                1 + pow(50 / bounced, 3) * phasor(-wavenumber(900e6) * (bounced - 50)), 1e-6);
    PathTable paths;
    ASSERT_OK(paths_read(result, 0, &paths));
    ck_assert_uint_eq(paths.path_count, 4);
    ASSERT_NEAR(paths.delay[1] * SPEED_OF_LIGHT, bounced, 1e-9);
    case_destroy(test_parse_case(result->case_text, NULL));
    result_destroy(result);
    ASSERT_CONTAINS(RUN_OK("validate", FIXTURE("raytd.h5"), "--json").out, "\"channel\"");
}
END_TEST

void test_cases(TCase *cases) {
    tcase_add_test(cases, a_tdwp_result_and_its_table_open);
    tcase_add_test(cases, a_raytd_result_opens);
}
