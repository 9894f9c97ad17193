/* Nothing grows, however the ground cuts the cells. */
#include "tests/support/lattice.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONG_RUN = 200000, SHORT_RUN = 4000, LOOKS = 200 };

/* Waves trapped in the cells beat, so u squared swings: its peaks in the last half of the run must
 * be no higher than in the first. At the end, at most `left` of the pulse's power may remain. */
static void assert_decays(const char *scene, Polarization polarization, FdtdScheme scheme,
                          int steps, double left) {
    TestLattice *bench = test_lattice_create(scene, polarization, scheme);
    test_lattice_start(bench, (Vec2){17.4, 14.2}, KERNEL_AUTO, 1);
    test_lattice_step(bench, (Slice){0, 50}, 0);
    const double start = test_lattice_power(bench);
    double peaks[2] = {0, 0};
    for (int look = 0; look < LOOKS; look++) {
        test_lattice_step(
            bench, (Slice){50 + look * (steps / LOOKS), 50 + (look + 1) * (steps / LOOKS)}, 0);
        /* The pulse itself has left after the first tenth. */
        if (look >= LOOKS / 10)
            peaks[2 * look / LOOKS] = fmax(peaks[2 * look / LOOKS], test_lattice_power(bench));
    }
    ASSERT_BELOW(peaks[1], 1.5 * peaks[0]);
    ASSERT_BELOW(test_lattice_power(bench), left * start);
    test_lattice_destroy(bench);
}

START_TEST(steep_conducting_terrain_is_stable_for_long) {
    char *scene = test_rough_ground("pec", 11 + (uint64_t)_i);
    assert_decays(scene, (Polarization)_i, SCHEME_ISOTROPIC, LONG_RUN, 1e-3);
    free(scene);
}
END_TEST

START_TEST(energy_decays_over_sea_water_for_long) {
    char *scene = test_rough_ground("sea_water", 21 + (uint64_t)_i);
    assert_decays(scene, (Polarization)_i, SCHEME_ISOTROPIC, LONG_RUN, 1e-6);
    free(scene);
}
END_TEST

/* An unstable cut cell grows by a factor in every step, so a short run shows it. */
START_TEST(many_terrains_are_stable) {
    static const char *const MATERIALS[] = {"pec", "land", "pmc"};
    char *scene = test_rough_ground(MATERIALS[_i % 3], 100 + (uint64_t)_i);
    assert_decays(scene, (Polarization)(_i % 2), _i % 4 == 3 ? SCHEME_YEE : SCHEME_ISOTROPIC,
                  SHORT_RUN, 0.05);
    free(scene);
}
END_TEST

/* The nodes behind a level hard surface must not carry a backward wave into the side absorbers. */
START_TEST(level_ground_is_stable_at_any_height_in_its_cell) {
    char scene[80];
    snprintf(scene, sizeof scene, "[ground]\nmaterial = pec\npoints = 10 %g, 30 %g\n",
             0.04 + 0.08 * _i, 0.5 + 0.08 * _i);
    assert_decays(scene, POLARIZATION_TM, SCHEME_ISOTROPIC, 2 * SHORT_RUN, 1e-6);
}
END_TEST

START_TEST(lossy_walls_run_safely_into_the_absorbers) {
    assert_decays(
        "[wall up]\nfrom = 25.3 -500\nto = 25.3 500\nlayers = brick 2.3, pec 0, glass 0.4\n"
        "[wall across]\nfrom = -500 6.1\nto = 500 6.1\nlayers = glass 1.3, brick 0.2\n"
        "[material brick]\npermittivity = 4\nconductivity = 2e-3\n"
        "[material glass]\npermittivity = 6\nconductivity = 1e-4\n",
        (Polarization)_i, SCHEME_ISOTROPIC, 10 * SHORT_RUN, 1e-4);
}
END_TEST

void test_cases(TCase *cases) {
    tcase_add_loop_test(cases, steep_conducting_terrain_is_stable_for_long, 0, 2);
    tcase_add_loop_test(cases, energy_decays_over_sea_water_for_long, 0, 2);
    tcase_add_loop_test(cases, many_terrains_are_stable, 0, 24);
    tcase_add_loop_test(cases, level_ground_is_stable_at_any_height_in_its_cell, 0, 6);
    tcase_add_loop_test(cases, lossy_walls_run_safely_into_the_absorbers, 0, 2);
}
