#include "common/scene/outline.h"

double outline_area(const Vec2 *corners, size_t count) {
    double twice = 0;
    for (size_t i = 2; i < count; i++)
        twice += vec2_cross(vec2_sub(corners[i - 1], corners[0]), vec2_sub(corners[i], corners[0]));
    return twice / 2;
}

double outline_side_distance(Vec2 a, Vec2 b, Vec2 point) {
    const Vec2 side = vec2_sub(b, a);
    const double along = vec2_dot(vec2_sub(point, a), side) / vec2_dot(side, side);
    return vec2_distance(point, vec2_between(a, b, fmin(fmax(along, 0), 1)));
}

bool outline_encloses(const Vec2 *corners, size_t count, Vec2 point) {
    bool inside = false;
    for (size_t i = 0; i < count; i++) {
        const Vec2 a = corners[i], b = corners[(i + 1) % count];
        if ((a.z > point.z) != (b.z > point.z) &&
            point.x < a.x + (point.z - a.z) / (b.z - a.z) * (b.x - a.x))
            inside = !inside;
    }
    for (size_t i = 0; inside && i < count; i++)
        inside =
            outline_side_distance(corners[i], corners[(i + 1) % count], point) > SURFACE_TOLERANCE;
    return inside;
}

static bool touches(Vec2 a, Vec2 b, Vec2 point) {
    return outline_side_distance(a, b, point) <= SURFACE_TOLERANCE;
}

/* Whether c and d lie clearly on opposite sides of the line through a and b. */
static bool straddles(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
    const Vec2 side = vec2_unit(vec2_sub(b, a));
    const double first = vec2_cross(side, vec2_sub(c, a)),
                 second = vec2_cross(side, vec2_sub(d, a));
    return fmin(first, second) < -SURFACE_TOLERANCE && fmax(first, second) > SURFACE_TOLERANCE;
}

static bool spans_apart(double a, double b, double c, double d) {
    return (a < c && a < d && b < c && b < d) || (a > c && a > d && b > c && b > d);
}

static bool sides_meet(const Vec2 *corners, size_t count, size_t i, size_t j) {
    const Vec2 a = corners[i], b = corners[i + 1], c = corners[j], d = corners[(j + 1) % count];
    if (spans_apart(a.x, b.x, c.x, d.x) || spans_apart(a.z, b.z, c.z, d.z))
        return false;
    /* Neighbours share a corner, which does not count. */
    const bool b_is_c = j == i + 1, a_is_d = i == 0 && j == count - 1;
    return (!b_is_c && (touches(a, b, c) || touches(c, d, b))) ||
           (!a_is_d && (touches(a, b, d) || touches(c, d, a))) ||
           (straddles(a, b, c, d) && straddles(c, d, a, b));
}

bool outline_find_crossing(const Vec2 *corners, size_t count, size_t *first, size_t *second) {
    for (*first = 0; *first < count; ++*first)
        for (*second = *first + 1; *second < count; ++*second)
            if (sides_meet(corners, count, *first, *second))
                return true;
    return false;
}
