#include "raytd/space/scene/world.h"

#include "common/constants.h"
#include "common/memory.h"
#include "raytd/space/scene/tidy.h"

/* Coordinates typed to five decimals still meet; so do those rounded to single precision. */
static const double LEAST_TOLERANCE = 2e-5, SINGLE_PRECISION_TOLERANCE = 5e-7;
static const double RELATIVE_ROUNDING = 1e-13;

/* Up to this many facets in a plane, trying each is quicker than a walk of the tree. */
enum { SHORT_FACET_LIST = 8 };

/* No ray between the antennas meets the ground outside the bounds of them and the scene. */
static Status add_ground(World *world, Box bounds) {
    const Box box = box_widened(bounds, 1 + box_reach(bounds) / 16);
    const Vec3 corners[] = {{box.low.x, box.low.y, 0},
                            {box.high.x, box.low.y, 0},
                            {box.high.x, box.high.y, 0},
                            {box.low.x, box.high.y, 0}};
    return faces_add(&world->faces, corners, 4, world->ground_fabric);
}

static Status build_facet_tree(World *world, Box *boxes) {
    for (size_t i = 0; i < world->faces.count; i++) {
        const Facet *facet = &world->faces.facets[i];
        boxes[i] = box_widened(box_around(facet->corners, facet->count), 2 * world->tolerance);
    }
    return box_tree_build(&world->facet_tree, boxes, world->faces.count);
}

static Status build_wedge_tree(World *world, Box *boxes) {
    for (size_t i = 0; i < world->wedge_count; i++) {
        const Wedge *wedge = &world->wedges[i];
        boxes[i] = box_around((Vec3[]){wedge->start, wedge_point(wedge, wedge->length)}, 2);
    }
    return box_tree_build(&world->wedge_tree, boxes, world->wedge_count);
}

static Status with_boxes(World *world, size_t count, Status (*build)(World *, Box *)) {
    Box *boxes = NULL;
    TRY(ALLOCATE(boxes, count));
    const Status status = build(world, boxes);
    free(boxes);
    return status;
}

static Status index_planes(World *world) {
    TRY(ALLOCATE(world->plane_starts, world->plane_count + 1));
    for (size_t i = 0; i < world->faces.count; i++)
        world->plane_starts[world->faces.facets[i].plane + 1] = i + 1;
    return STATUS_OK;
}

Status world_finish(World *world, Box antennas) {
    world->bounds = faces_bounds(&world->faces, 0);
    world->antennas = antennas;
    world->reach = greater(1, box_reach(world->bounds));
    world->tolerance =
        greater(LEAST_TOLERANCE, SINGLE_PRECISION_TOLERANCE * world->faces.mesh_reach);
    world->rounding = RELATIVE_ROUNDING * world->reach;
    if (world->ground_fabric >= 0)
        TRY(add_ground(world, box_joined(world->bounds, antennas)));
    TRY(tidy_weld(world));
    TRY(tidy_find_planes(world));
    TRY(tidy_merge(world));
    TRY(index_planes(world));
    TRY(with_boxes(world, world->faces.count, build_facet_tree));
    TRY(tidy_find_wedges(world));
    return with_boxes(world, world->wedge_count, build_wedge_tree);
}

void world_release(World *world) {
    faces_release(&world->faces);
    free(world->planes);
    free(world->plane_starts);
    free(world->wedges);
    box_tree_release(&world->facet_tree);
    box_tree_release(&world->wedge_tree);
    *world = (World){0};
}

Plane world_facet_side(const World *world, int facet, int side) {
    const Facet *polygon = world_facet(world, facet);
    const Vec3 from = polygon->corners[side], to = polygon->corners[(side + 1) % polygon->count];
    const Vec3 inward = vec3_cross(world->planes[polygon->plane].normal, vec3_sub(to, from));
    return plane_through(from, vec3_unit(inward));
}

bool world_facet_holds(const World *world, int facet, Vec3 point) {
    const Facet *polygon = world_facet(world, facet);
    const Vec3 normal = world->planes[polygon->plane].normal;
    Vec3 from = polygon->corners[polygon->count - 1];
    for (int i = 0; i < polygon->count; i++) {
        const Vec3 side = vec3_sub(polygon->corners[i], from);
        const double inside = vec3_dot(vec3_cross(normal, side), vec3_sub(point, from));
        if (inside < 0 &&
            inside * inside > world->rounding * world->rounding * vec3_dot(side, side))
            return false;
        from = polygon->corners[i];
    }
    return true;
}

int world_facet_at(const World *world, int plane, Vec3 point) {
    const int first = (int)world->plane_starts[plane], end = (int)world->plane_starts[plane + 1];
    if (end - first <= SHORT_FACET_LIST) {
        for (int facet = end - 1; facet >= first; facet--)
            if (world_facet_holds(world, facet, point))
                return facet;
        return -1;
    }
    int found = -1;
    BoxWalk walk;
    box_walk_segment(&walk, &world->facet_tree, point, point);
    for (int facet; (facet = box_walk_next(&walk)) >= 0;)
        if (facet >= first && facet < end && facet > found &&
            world_facet_holds(world, facet, point))
            found = facet;
    return found;
}

static bool solid_holds(const Solid *solid, Vec3 point, double margin) {
    const Vec3 *corners = solid->top.corners;
    if (point.z < solid->base - margin || point.z > corners[0].z - margin ||
        point.x < corners[0].x || point.x > corners[1].x)
        return false;
    for (int i = 0; i < 4; i += 2) {
        const Vec3 side = vec3_sub(corners[i + 1], corners[i]);
        if (vec3_cross(side, vec3_sub(point, corners[i])).z < 0)
            return false;
    }
    return true;
}

static bool is_in_facet(const World *world, int facet, Vec3 point) {
    const Plane plane = world_plane_of(world, facet);
    const Fabric *fabric = world_fabric(world, facet);
    const double height = plane_height(plane, point);
    const double ahead = world_facet(world, facet)->reversed ? -height : height;
    if (ahead > fabric->front_depth + world->tolerance ||
        -ahead > fabric->back_depth + world->tolerance)
        return false;
    const bool stands_on_it = fabs(plane.normal.z) == 1 && fabs(height) <= world->tolerance &&
                              (!fabric->layers || fabs(point.z) <= world->tolerance);
    return !stands_on_it && world_facet_holds(world, facet, point);
}

Spot world_spot_of(const World *world, Vec3 point) {
    for (size_t i = 0; i < world->faces.solid_count; i++)
        if (solid_holds(&world->faces.solids[i], point, world->tolerance))
            return SPOT_SOLID;
    for (size_t i = 0; i < world->faces.count; i++)
        if (is_in_facet(world, (int)i, point))
            return SPOT_SURFACE;
    return SPOT_AIR;
}

double wedge_angle(const Wedge *wedge, Vec3 direction) {
    const double angle =
        atan2(vec3_dot(direction, wedge->off_face), vec3_dot(direction, wedge->along_face));
    return angle < 0 ? angle + 2 * M_PI : angle;
}
