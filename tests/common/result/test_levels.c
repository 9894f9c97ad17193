/* Path loss and field strength against textbook values. */
#include "common/result/levels.h"
#include "common/result/statistics.h"
#include "tests/support/solve.h"
#include "tests/support/suite.h"

static const char LINK[] = "[source]\nposition = 0 0\npower = 1 kW\n"
                           "[receivers far]\npoints = 1000 0\n[output]\nfrequencies = 3 MHz\n";
static const double PRINTED = 0.011; /* the expected values have two decimals, and eta0 = 120 pi */

static double level_of(LevelFunction level, const char *const *overrides, double ratio) {
    Case *problem = test_parse_case(LINK, overrides);
    Result *result;
    ASSERT_OK(result_create(problem, "test", &result));
    result->groups->ratio[0] = ratio;
    const double value = level(result, result->groups, 0);
    result_destroy(result);
    case_destroy(problem);
    return value;
}

/* 32.45 + 20 log10(MHz) + 20 log10(km) */
START_TEST(path_loss_is_free_space_loss_less_the_factor) {
    ASSERT_NEAR(level_of(levels_path_loss_db, NULL, 1), 41.99, PRINTED);
    ASSERT_NEAR(level_of(levels_path_loss_db, SET("receivers far.points=600 800"), 0.1), 61.99,
                PRINTED);
}
END_TEST

/* sqrt(45 P) / r is 212 mV/m. */
START_TEST(a_short_dipole_in_free_space_gives_106_53) {
    ASSERT_NEAR(level_of(levels_field_strength, NULL, 1), 106.53, PRINTED);
    ASSERT_NEAR(level_of(levels_field_strength, SET("case.polarization=TEy"), 1), 106.53, PRINTED);
    ck_assert(isnan(level_of(levels_field_strength, SET("source.power="), 1)));
}
END_TEST

/* sqrt(90 P) / r is 300 mV/m, the reference of ITU-R P.368. */
START_TEST(a_monopole_on_a_conductor_gives_109_54) {
    ASSERT_NEAR(level_of(levels_field_strength, SET("ground.material=pec"), 2), 109.54, PRINTED);
}
END_TEST

/* The power through the upper half-space, from the pattern of the dipole and its image. */
START_TEST(the_stated_power_is_what_a_raised_dipole_radiates) {
    enum { STEPS = 2000 };
    const double height = 20, k = wavenumber(3e6);
    const double broadside = level_of(
        levels_field_strength,
        SET("ground.material=pec", "source.position=0 20", "receivers far.points=1000 20"), 1);
    const double field_times_range = pow(10, broadside / 20) * 1e-6 * 1000;
    double power = 0;
    for (int s = 0; s < STEPS; s++) {
        const double cosine = (s + 0.5) / STEPS;
        power += pow(field_times_range * 2 * cos(k * height * cosine), 2) * (1 - cosine * cosine) /
                 VACUUM_IMPEDANCE * 2 * M_PI / STEPS;
    }
    ASSERT_NEAR(power, 1000, 0.01);
}
END_TEST

/* At a sine of 0.6 from the vertical the pattern takes 4.44 dB, and Ez as much again. */
START_TEST(the_field_is_that_of_the_output_component) {
    ASSERT_NEAR(level_of(levels_field_strength,
                         SET("receivers far.points=600 800", "source.type=dipole"), 1),
                97.66, PRINTED);
    ASSERT_NEAR(level_of(levels_field_strength,
                         SET("case.dimensions=3", "source.position=0 0 0",
                             "receivers far.points=0 600 800"),
                         1),
                97.66, PRINTED);
    ASSERT_NEAR(level_of(levels_field_strength,
                         SET("receivers far.points=600 800", "output.component=Ex"), 1),
                106.53 + 20 * log10(0.8), PRINTED);
}
END_TEST

START_TEST(statistics_interpolate_the_percentile_and_never_hide_a_nan) {
    const ErrorStatistics plain = statistics_of_errors((double[]){4, 0, 3, 1, 2}, 5);
    ASSERT_NEAR(plain.mean, 2, 1e-15);
    ASSERT_NEAR(plain.p95, 3.8, 1e-15);
    ASSERT_NEAR(plain.max, 4, 0);
    ASSERT_NEAR(plain.rms, sqrt(6), 1e-15);
    double many[100] = {[50] = NAN};
    ck_assert(isinf(statistics_of_errors(many, 100).p95));
    ck_assert(isnan(statistics_of_errors(many, 0).mean));
    ASSERT_NEAR(levels_db(1e-200), -4000, 1e-9);
}
END_TEST

void test_cases(TCase *cases) {
    tcase_add_test(cases, path_loss_is_free_space_loss_less_the_factor);
    tcase_add_test(cases, a_short_dipole_in_free_space_gives_106_53);
    tcase_add_test(cases, a_monopole_on_a_conductor_gives_109_54);
    tcase_add_test(cases, the_stated_power_is_what_a_raised_dipole_radiates);
    tcase_add_test(cases, the_field_is_that_of_the_output_component);
    tcase_add_test(cases, statistics_interpolate_the_percentile_and_never_hide_a_nan);
}
