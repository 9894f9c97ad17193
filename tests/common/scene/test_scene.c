#include "common/scene/outline.h"
#include "common/scene/terrain/geodesy.h"
#include "tests/support/solve.h"
#include "tests/support/suite.h"

#include <string.h>

#define ENDS                                                                                       \
    "[source]\nposition = -50 50\n[receivers]\npoints = -60 50\n[output]\nfrequencies = 1 GHz\n"

static const char *name_at(const Case *problem, double x, double z) {
    const Material *material = scene_material_at(&problem->scene, (Vec2){x, z});
    return material ? material->name : "air";
}

START_TEST(the_ground_has_slopes_cliffs_hills_and_surfaces) {
    Case *problem =
        test_parse_case(ENDS "[ground]\nmaterial = sand\npoints = 0 1, 10 3, 10 8, 99 8\n"
                             "[hill far]\ncenter = 70\nhalf_width = 4\nheight = 2\n"
                             "[hill near]\ncenter = 30\nhalf_width = 5\nheight = 5\n"
                             "[surface b]\nfrom = 50\nto = 60\nmaterial = Salt water\n"
                             "[surface a]\nfrom = 40\nto = 50\nmaterial = city\n",
                        NULL);
    const Ground *ground = &problem->scene.ground;
    /* The hills are arcs of radius 5, which pass through (3, 4) from their centres. */
    static const Vec2 expected[] = {{-5, 1}, {5, 2}, {10, 8}, {33, 12}, {73, 9}, {74, 8}, {200, 8}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        ASSERT_NEAR(ground_height(ground, expected[i].x), expected[i].z, 1e-12);
    ck_assert_str_eq(ground->hills[0].name, "near");
    ck_assert_str_eq(ground->surfaces[0].material.name, "city");
    ck_assert_str_eq(name_at(problem, 55, 7), "salt_water");
    ck_assert_str_eq(name_at(problem, 30, 12), "sand");
    ck_assert_str_eq(name_at(problem, 10, 5), "air");
    ck_assert_str_eq(name_at(problem, 5, 2), "air");
    case_destroy(problem);
}

START_TEST(bodies_overlap_in_the_stated_order) {
    Case *problem = test_parse_case(
        ENDS "[wall w]\nfrom = 0 -9\nto = 0 9\nlayers = brick 10 cm, glass 0.3\n"
             "[polygon p]\npoints = -1 -1, -1 1, 1 1, 1 -1, -1 -1\nmaterial = wood\n"
             "[circle c]\ncenter = 0 0\nradius = 3\nmaterial = marble\n"
             "[circle m]\ncenter = 0 5\nradius = 1\n",
        NULL);
    ck_assert_str_eq(name_at(problem, -0.15, 0), "brick");
    ck_assert_str_eq(name_at(problem, -0.05, 0), "glass");
    ck_assert_str_eq(name_at(problem, 0.5, 0), "wood");
    ck_assert_str_eq(name_at(problem, 2, 0), "marble");
    ck_assert_str_eq(name_at(problem, 0, 5), "pec");
    ck_assert_str_eq(name_at(problem, 3, 0), "air");
    const Polygon *polygon = problem->scene.polygons;
    ck_assert_uint_eq(polygon->point_count, 4);
    ASSERT_NEAR(outline_area(polygon->points, 4), 4, 1e-12);
    Vec2 corners[4];
    wall_layer_corners(problem->scene.walls, 1, corners);
    ASSERT_NEAR(outline_area(corners, 4), 18 * 0.3, 1e-12);
    ASSERT_NEAR(corners[0].x, 0.2, 1e-12);
    case_destroy(problem);
}

START_TEST(the_atmosphere_continues_its_gradients) {
    RefractivityLevel levels[] = {{0, 400}, {100, 300}, {200, 320}};
    const Atmosphere duct = {.levels = levels, .level_count = 3};
    ASSERT_NEAR(atmosphere_excess_index(&duct, -10), 410e-6, 1e-15);
    ASSERT_NEAR(atmosphere_excess_index(&duct, 50), 350e-6, 1e-15);
    ASSERT_NEAR(atmosphere_excess_index(&duct, 300), 340e-6, 1e-15);
    ASSERT_NEAR(atmosphere_excess_index(&(Atmosphere){.earth_radius = 8e6}, 80), 1e-5, 1e-15);
}

START_TEST(materials_follow_their_power_laws) {
    Material material;
    /* ITU-R P.2040 gives the loss as 17.98 sigma / f, with f in GHz. */
    ck_assert(material_builtin("ITU_Concrete", &material));
    ASSERT_NEAR(material_permittivity(&material, 10e9),
                CMPLX(5.24, -17.98 * 0.0462 * pow(10, 0.7822) / 10), 2e-4);
    ck_assert(material_builtin("itu_wet_ground", &material));
    ASSERT_NEAR(creal(material_permittivity(&material, 10e9)), 30 * pow(10, -0.4), 1e-12);
    ck_assert(material_builtin("wet ground", &material) && material.conductivity == 0.01);
    ck_assert(!material_builtin("itu_sand", &material));
    for (size_t i = 0; material_builtin_name(i); i++)
        ck_assert(material_builtin(material_builtin_name(i), &material) &&
                  strcmp(material.name, material_builtin_name(i)) == 0);
}

START_TEST(geodesics_have_the_known_lengths) {
    /* The quadrant of WGS 84, a degree of its equator, and Flinders Peak to Buninyong. */
    ASSERT_NEAR(geodesic_between((Place){0, 0}, (Place){90, 0}).length, 10001965.729, 2e-3);
    ASSERT_NEAR(geodesic_between((Place){0, 179.5}, (Place){0, -179.5}).length,
                6378137 * RADIANS_PER_DEGREE, 1e-3);
    const Geodesic line =
        geodesic_between((Place){-37.95103342, 144.42486789}, (Place){-37.65282114, 143.92649554});
    ASSERT_NEAR(line.length, 54972.271, 3e-3);
    ASSERT_NEAR(line.azimuth + 360, 306.868158, 1e-5);
    uint64_t seed = 1;
    for (int i = 0; i < 100; i++) {
        const Geodesic out = {{test_random(&seed, -80, 80), test_random(&seed, -180, 180)},
                              test_random(&seed, -179, 179),
                              test_random(&seed, 100, 1e6)};
        const Geodesic back = geodesic_between(out.from, geodesic_place(&out, out.length));
        ASSERT_NEAR(back.length, out.length, 1e-4);
        ASSERT_NEAR(back.azimuth, out.azimuth, 1e-6);
    }
}

void test_cases(TCase *cases) {
    tcase_add_test(cases, the_ground_has_slopes_cliffs_hills_and_surfaces);
    tcase_add_test(cases, bodies_overlap_in_the_stated_order);
    tcase_add_test(cases, the_atmosphere_continues_its_gradients);
    tcase_add_test(cases, materials_follow_their_power_laws);
    tcase_add_test(cases, geodesics_have_the_known_lengths);
}
