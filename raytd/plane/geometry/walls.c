#include "raytd/plane/geometry/walls.h"

#include <string.h>

/* In wavelengths: a thinner metal wall is a sheet, a thicker one a box. */
static const double THINNEST_BOX = 0.05;

/* Walls that meet at a flatter angle than this sine keep their ends. */
static const double FLATTEST_JOINT = 0.2;

/* Covers rounding where walls just touch. */
static const double SLACK = 1 + 1e-6;

bool walls_is_sheet(const Wall *wall, double wavelength) {
    return wall->layer_count > 1 || wall->layers[0].material.kind == MATERIAL_DIELECTRIC ||
           wall->thickness < THINNEST_BOX * wavelength;
}

/* How far the end of `wall` at `end` must move outwards to reach the centre line of `other`; NaN
 * if it does not meet that wall. */
static double joint_shift(const Wall *wall, Vec2 end, Vec2 outwards, const Wall *other) {
    const Vec2 start = vec3_in_plane(other->from), span = vec2_sub(vec3_in_plane(other->to), start);
    const Vec2 along = vec2_unit(span), offset = vec2_sub(start, end);
    const double sine = vec2_cross(outwards, along), cosine = fabs(vec2_dot(outwards, along));
    if (fabs(sine) < FLATTEST_JOINT)
        return NAN;
    const double shift = vec2_cross(offset, along) / sine;
    const double place = vec2_cross(offset, outwards) / sine;
    const double scale = SLACK / (2 * fabs(sine));
    const double reach = (other->thickness + cosine * wall->thickness) * scale;
    const double overhang = (wall->thickness + cosine * other->thickness) * scale;
    return fabs(shift) <= reach && place >= -overhang && place <= vec2_length(span) + overhang
               ? shift
               : NAN;
}

static Vec2 joined_end(const Scene *scene, const Wall *wall, double wavelength, Vec2 end,
                       Vec2 opposite) {
    const Vec2 outwards = vec2_unit(vec2_sub(end, opposite));
    double farthest = NAN;
    for (const Wall *other = scene->walls; other < scene->walls + scene->wall_count; other++)
        if (other != wall && walls_is_sheet(other, wavelength))
            farthest = fmax(farthest, joint_shift(wall, end, outwards, other));
    return farthest > -vec2_distance(end, opposite) / 2
               ? vec2_add(end, vec2_scale(outwards, farthest))
               : end;
}

void walls_sheet_ends(const Scene *scene, const Wall *wall, double wavelength, Vec2 *from,
                      Vec2 *to) {
    const Vec2 first = vec3_in_plane(wall->from), second = vec3_in_plane(wall->to);
    *from = joined_end(scene, wall, wavelength, first, second);
    *to = joined_end(scene, wall, wavelength, second, first);
}

static bool are_alike(const Wall *a, const Wall *b) {
    if (a->layer_count != b->layer_count)
        return false;
    for (size_t i = 0; i < a->layer_count; i++)
        if (a->layers[i].thickness != b->layers[i].thickness ||
            strcmp(a->layers[i].material.name, b->layers[i].material.name) != 0)
            return false;
    return true;
}

const Wall *walls_first_alike(const Scene *scene, const Wall *wall) {
    const Wall *first = scene->walls;
    while (!are_alike(first, wall))
        first++;
    return first;
}
