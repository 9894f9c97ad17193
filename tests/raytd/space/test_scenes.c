/* Facets and wedges from the sections of a case, and from files. */
#include "raytd/space/import/mesh_bytes.h"
#include "tests/support/files.h"
#include "tests/support/space.h"
#include "tests/support/suite.h"

#include <stdio.h>

static void assert_counts(const char *sections, size_t planes, size_t wedges) {
    World world = space_world(sections);
    ck_assert_uint_eq(world.plane_count, planes);
    ck_assert_uint_eq(world.wedge_count, wedges);
    world_release(&world);
}

static void assert_bounds(const World *world, Vec3 low, Vec3 high, double limit) {
    ASSERT_BELOW(vec3_distance(world->bounds.low, low), limit);
    ASSERT_BELOW(vec3_distance(world->bounds.high, high), limit);
}

static void assert_refused(const char *name, const char *text, const char *words) {
    char sections[64];
    snprintf(sections, sizeof sections, "[mesh m]\nfile = %s\n", name);
    test_write_file(name, text);
    World world;
    ASSERT_REFUSED(space_try_world(sections, &world), words);
}

#define BLOCK "[building a]\npoints = 0 0, 4 0, 4 3, 0 3\nheight = 5\n"

START_TEST(only_edges_in_the_air_are_wedges) {
    assert_counts(BLOCK, 6, 12);
    assert_counts("[ground]\n" BLOCK, 6, 8);
    assert_counts("[ground]\n" BLOCK "[building b]\npoints = 4 0, 9 0, 9 3, 4 3\nheight = 5\n", 7,
                  8);
    /* A lower neighbour adds three roof edges and two corners, and shortens two corners. */
    assert_counts("[ground]\n" BLOCK "[building b]\npoints = 4 0, 9 0, 9 3, 4 3\nheight = 2\n", 8,
                  13);
    /* A wall that ends against the middle of another has no edge there. */
    assert_counts("[ground]\n[wall a]\nfrom = -3 0\nto = 3 0\nheight = 3\nlayers = brick 0.1\n"
                  "[wall b]\nfrom = 0 0\nto = 1 4\nheight = 2\nlayers = brick 0.1\n",
                  3, 5);
    assert_counts("[ground]\n[wall a]\nfrom = -3 0\nto = 3 1\nheight = 3\nlayers = metal 0.1\n", 6,
                  8);
}
END_TEST

START_TEST(a_later_wall_is_a_door) {
    World world =
        space_world("[room r]\nfrom = 0 0 0\nto = 5 4 3\nmaterial = concrete\n"
                    "[wall door]\nfrom = 1 0\nto = 2 0\nheight = 2\nlayers = wood 0.04\n");
    for (int is_behind_door = 0; is_behind_door < 2; is_behind_door++) {
        SpacePaths paths =
            space_search(&world, (Vec3){1.5, 1, 1}, (Vec3){is_behind_door ? 1.5 : 4, -1, 1},
                         (Orders){0, 0, 1}, false);
        ck_assert_uint_eq(paths.count, is_behind_door);
        space_paths_release(&paths);
    }
    world_release(&world);
}
END_TEST

#if WITH_ASSIMP
/* The halves of each square differ by rounding, and one is wound the other way. */
START_TEST(an_obj_is_welded_and_merged) {
    test_write_file("a.obj", "\xef\xbb\xbfv 0 0 0\r\nv 2 0 0\r\nv 2 0 2\r\nv 0.000001 0 0\r\nv 2 "
                             "0.000002 2\r\nv 0 0 2\r\n"
                             "v 0 3 0\r\nv 0 3 2\r\nusemtl mat-itu_BRICK.001\r\nf 1 2 3\r\nf 6 5 "
                             "4\r\nusemtl Panel\r\nf 1 7 8 6\r\n");
    World world =
        space_world("[mesh m]\nfile = a.obj\nscale = 2\n[material panel]\npermittivity = 3\n");
    ck_assert_uint_eq(world.faces.count, 2);
    ck_assert_uint_eq(world.wedge_count, 7);
    assert_bounds(&world, (Vec3){0, 0, 0}, (Vec3){4, 6, 4}, 1e-5);
    ck_assert_str_eq(world.faces.fabrics[0].material.name, "brick");
    ASSERT_NEAR(world.faces.fabrics[1].material.permittivity, 3, 0);
    world_release(&world);
}
END_TEST

#define PLY_HEADER(format)                                                                         \
    "ply\nformat " format " 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"           \
    "property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"

/* The first byte of the body is a line feed. */
static const char binary_ply[] = PLY_HEADER("binary_little_endian") "\n\0\x80\x3f"
                                                                    "\0\0\0\0"
                                                                    "\0\0\0\0"
                                                                    "\0\0\0\0"
                                                                    "\0\0\0\x40"
                                                                    "\0\0\0\0"
                                                                    "\0\0\0\0"
                                                                    "\0\0\0\0"
                                                                    "\0\0\x40\x40"
                                                                    "\3"
                                                                    "\0\0\0\0"
                                                                    "\1\0\0\0"
                                                                    "\2\0\0\0";

START_TEST(ply_and_stl_give_the_same_triangle) {
    static const char *const sections[] = {"[mesh m]\nfile = a.ply\n", "[mesh m]\nfile = b.PLY\n",
                                           "[mesh m]\nfile = a.stl\n",
                                           "[mesh m]\nfile = b.stl\nmaterial = pec\n"};
    const float stl[34] = {[24] = 1, [28] = 2, [32] = 3};
    char bytes[134];
    memcpy(bytes, stl, sizeof bytes);
    bytes[80] = 1;
    test_write_bytes("a.ply", binary_ply, sizeof binary_ply - 1);
    test_write_file("b.PLY", PLY_HEADER("ascii") "1 0 0\n0 2 0\n0 0 3\n3 0 1 2\n");
    test_write_file("a.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 1 0 0\nvertex 0 2 0\n"
                             "vertex 0 0 3\nendloop\nendfacet\nendsolid a\n");
    test_write_bytes("b.stl", bytes, sizeof bytes);
    World world = space_world(sections[_i]);
    assert_bounds(&world, (Vec3){0, 0, 0}, (Vec3){1, 2, 3}, 1e-5);
    ck_assert_str_eq(world.faces.fabrics[0].material.name, _i == 3 ? "pec" : "concrete");
    world_release(&world);
}
END_TEST

START_TEST(meshes_that_are_cut_off_are_refused) {
    MeshBytes mesh;
    for (size_t size = 1; size < sizeof binary_ply - 1; size++)
        ASSERT_REFUSED(mesh_bytes_prepare(binary_ply, size, "a.ply", &mesh), "not a whole PLY");
    assert_refused("a.ply", PLY_HEADER("ascii") "1 0 0\n0 2 0\n0 0 3\n3 0 1", "not a whole PLY");
    assert_refused("a.stl", "solid a\nfacet normal 0 0 1\n", "no endsolid");
    assert_refused("a.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 9\n", "cannot be read");
    assert_refused("a.obj", "v 0 0 0\nv 1 0 0\nv 1 5400000 0\nf 1 2 3\n", "corner at 5.4e+06 m");
}
END_TEST
#endif

#define AMF_OBJECT(last)                                                                           \
    "<object id='0'><mesh><vertices>"                                                              \
    "<vertex><coordinates><x>0</x><y>0</y><z>0</z></coordinates></vertex>"                         \
    "<vertex><coordinates><x>2000</x><y>0</y><z>0</z></coordinates></vertex>"                      \
    "<vertex><coordinates><x>0</x><y>0</y><z>\n1000\n</z></coordinates></vertex></vertices>"       \
    "<volume materialid='4'><triangle><v1>0</v1><v2>1</v2><v3>" last "</v3></triangle></volume>"   \
    "</mesh></object><material id='4'><metadata type='name'>Glass</metadata></material>"

START_TEST(an_amf_keeps_its_unit_names_and_instances) {
    test_write_file(
        "a.xml",
        "<amf unit='millimeter'>" AMF_OBJECT(
            "2") "<constellation id='0'>"
                 "<instance "
                 "objectid='0'><deltax>500</deltax><rz>90</rz></instance></constellation></amf>");
    World world = space_world("[mesh m]\nfile = a.xml\nthickness = 1 cm\n");
    assert_bounds(&world, (Vec3){0.5, 0, 0}, (Vec3){0.5, 2, 1}, 1e-12);
    ck_assert_str_eq(world.faces.fabrics[0].material.name, "glass");
    ck_assert(world.faces.fabrics[0].penetrable);
    world_release(&world);
    assert_refused("a.amf", "<amf>" AMF_OBJECT("3") "</amf>", "a.amf:3: vertex 3 is not among");
    assert_refused("a.amf", "<amf>" AMF_OBJECT("two") "</amf>", "holds 'two'");
    assert_refused("a.amf", "<amf unit='furlong'/>", "furlong");
    assert_refused("a.amf", "<amf/>", "holds no faces");
    assert_refused("a.amf", "<amf>\n<object>", "a.amf:2: not valid XML");
    assert_refused("a.dae", "<COLLADA/>", "must end in");
}
END_TEST

START_TEST(a_mitsuba_scene_places_its_shapes) {
    test_write_file(
        "a.xml",
        "<scene><bsdf type='itu-radio-material' id='m'><string name='type' value='wet_ground'/>"
        "<float name='thickness' value='0.2'/></bsdf>"
        "<shape type='cube'><ref id='m'/><transform><scale value='1, 2, 3'/><rotate x='1' "
        "angle='90'/>"
        "<translate z='2'/></transform></shape>"
        "<shape type='rectangle'><bsdf type='radio-material'><float name='relative_permittivity' "
        "value='6'/></bsdf>"
        "<transform><matrix value='1 0 0 7 0 1 0 0 0 0 1 1 0 0 0 1'/></transform></shape></scene>");
    World world = space_world("[mesh m]\nfile = a.xml\n");
    assert_bounds(&world, (Vec3){-1, -3, 0}, (Vec3){8, 3, 4}, 1e-12);
    ck_assert_uint_eq(world.faces.count, 7);
    ck_assert_str_eq(world.faces.fabrics[0].material.name, "itu_wet_ground");
    ASSERT_NEAR(world.faces.fabrics[0].layers[0].thickness, 0.2, 0);
    ASSERT_NEAR(world.faces.fabrics[1].material.permittivity, 6, 0);
    world_release(&world);
    assert_refused("a.xml", "<scene><shape type='sphere'/></scene>", "'sphere'");
    assert_refused("a.xml", "<scene><include filename='b.xml'/></scene>", "<include>");
    assert_refused(
        "a.xml",
        "<scene><shape type='ply'><string name='filename' value='lost.ply'/></shape></scene>",
        "a.xml:1: lost.ply");
}
END_TEST

#if WITH_GDAL
#define FOOTPRINT(system, properties, rings)                                                       \
    "{\"type\": \"FeatureCollection\", " system                                                    \
    "\"features\": [{\"type\": \"Feature\", \"properties\": {" properties                          \
    "}, \"geometry\": {\"type\": \"Polygon\", \"coordinates\": [" rings "]}}]}"
#define OUTER "[[10, 60], [10.001, 60], [10.001, 60.001], [10, 60.001], [10, 60]]"
#define COURT                                                                                      \
    "[[10.0004, 60.0004], [10.0006, 60.0004], [10.0006, 60.0006], [10.0004, 60.0006], [10.0004, "  \
    "60.0004]]"

/* At 60 degrees north a degree is 55.80 km of longitude and 111.41 km of latitude. */
START_TEST(footprints_rise_east_and_north_of_the_origin) {
    const char *sections = "[mesh m]\nfile = a.geojson\norigin = 60 10\n";
    test_write_file("a.geojson", FOOTPRINT("", "\"height\": \"30'6\\\"\"", OUTER ", " COURT));
    World world = space_world(sections);
    assert_bounds(&world, (Vec3){0, 0, 0}, (Vec3){55.80, 111.41, 30.5 * 0.3048}, 0.01);
    ck_assert_int_eq(world_spot_of(&world, (Vec3){10, 10, 2}), SPOT_SOLID);
    ck_assert_int_eq(world_spot_of(&world, (Vec3){28, 55, 2}), SPOT_AIR);
    world_release(&world);
    /* On its central meridian, UTM has a scale of 0.9996. */
    test_write_file(
        "a.geojson",
        FOOTPRINT("\"crs\": {\"type\": \"name\", \"properties\": {\"name\": \"EPSG:32632\"}}, ",
                  "\"building:levels\": 4",
                  "[[499990, 6000000], [500010, 6000000], [500010, 6000100], [499990, 6000100], "
                  "[499990, 6000000]]"));
    world = space_world("[mesh m]\nfile = a.geojson\n");
    assert_bounds(&world, (Vec3){-10.004, -50.02, 0}, (Vec3){10.004, 50.02, 12}, 0.005);
    world_release(&world);
    assert_refused("a.geojson", FOOTPRINT("", "\"height\": \"tall\"", OUTER), "'tall'");
    assert_refused("a.geojson", FOOTPRINT("", "", "[[0, 0], [500, 0], [500, 300], [0, 0]]"),
                   "not a longitude");
    assert_refused("a.geojson", "{\"type\": ", "not valid GeoJSON");
}
END_TEST
#endif

void test_cases(TCase *cases) {
    tcase_add_test(cases, only_edges_in_the_air_are_wedges);
    tcase_add_test(cases, a_later_wall_is_a_door);
    tcase_add_test(cases, an_amf_keeps_its_unit_names_and_instances);
    tcase_add_test(cases, a_mitsuba_scene_places_its_shapes);
#if WITH_ASSIMP
    tcase_add_test(cases, an_obj_is_welded_and_merged);
    tcase_add_loop_test(cases, ply_and_stl_give_the_same_triangle, 0, 4);
    tcase_add_test(cases, meshes_that_are_cut_off_are_refused);
#endif
#if WITH_GDAL
    tcase_add_test(cases, footprints_rise_east_and_north_of_the_origin);
#endif
}
