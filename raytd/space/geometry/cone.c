#include "raytd/space/geometry/cone.h"

#include <string.h>

/* Radians. Well over the rounding of a normal, and far under the nudge given to the antennas. */
static const double ROUNDING_ANGLE = 1e-12;

void cone_all_round(int index, Cone *cone) {
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const Vec3 forward = vec3_scale(axes[index % 3], index < 3 ? 1 : -1);
    Vec3 outward = axes[(index + 1) % 3];
    cone->count = 4;
    for (int i = 0; i < cone->count; i++) {
        const Vec3 onward = vec3_cross(forward, outward);
        cone->sides[i].ray = vec3_unit(vec3_sub(vec3_add(forward, outward), onward));
        cone->sides[i].normal = vec3_unit(vec3_sub(forward, outward));
        outward = onward;
    }
}

void cone_set(Cone *cone, const ConeSide *sides, int count) {
    cone->count = count;
    memmove(cone->sides, sides, count * sizeof *sides);
}

bool cone_clip(const Cone *cone, Vec3 normal, Cone *part) {
    double heights[CONE_MAX_SIDES];
    bool has_inside = false, has_outside = false;
    for (int i = 0; i < cone->count; i++) {
        const double height = vec3_dot(normal, cone->sides[i].ray);
        heights[i] = fabs(height) > ROUNDING_ANGLE ? height : 0;
        has_inside |= heights[i] > 0;
        has_outside |= heights[i] < 0;
    }
    if (!has_inside)
        return false;
    ConeSide kept[2 * CONE_MAX_SIDES];
    int count = 0;
    for (int i = 0; has_outside && i < cone->count; i++) {
        const int next = i + 1 < cone->count ? i + 1 : 0;
        const ConeSide side = cone->sides[i];
        const bool leaves = heights[next] < 0;
        if (heights[i] >= 0)
            kept[count++] = (ConeSide){side.ray, heights[i] == 0 && leaves ? normal : side.normal};
        if (heights[i] * heights[next] < 0) {
            const Vec3 ray =
                point_of_crossing(side.ray, cone->sides[next].ray, heights[i], heights[next]);
            kept[count++] = (ConeSide){ray, leaves ? normal : side.normal};
        }
    }
    if (has_outside && count <= CONE_MAX_SIDES)
        cone_set(part, kept, count);
    else if (part != cone)
        cone_set(part, cone->sides, cone->count);
    return true;
}

void cone_halve(const Cone *cone, Cone *first, Cone *second) {
    const int middle = cone->count / 2;
    const Vec3 start = cone->sides[0].ray;
    Vec3 normal = vec3_unit(vec3_cross(start, vec3_sub(cone->sides[middle].ray, start)));
    double balance = 0;
    for (int i = 1; i < cone->count; i++)
        balance += (i < middle ? 1 : -1) * vec3_dot(normal, cone->sides[i].ray);
    if (balance < 0)
        normal = vec3_scale(normal, -1);
    cone_set(first, cone->sides, middle + 1);
    first->sides[middle].normal = normal;
    cone_set(second, cone->sides + middle, cone->count - middle);
    second->sides[second->count++] = (ConeSide){start, vec3_scale(normal, -1)};
}

void cone_mirror(Cone *cone, Plane plane) {
    for (int i = 0; i < cone->count; i++) {
        cone->sides[i].ray = plane_mirror_direction(plane, cone->sides[i].ray);
        cone->sides[i].normal = plane_mirror_direction(plane, cone->sides[i].normal);
    }
}
