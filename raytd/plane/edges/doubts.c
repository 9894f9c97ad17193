#include "raytd/plane/edges/doubts.h"

#include "common/constants.h"
#include "common/memory.h"

/* An edge is sharp if the surface turns by more than this many pi there. */
static const double SHARP_TURN = 0.2;

/* In wavelengths: the shortest face between two sharp edges, and the smallest body. */
static const double SHORTEST_FACE = 0.25, SMALLEST_BODY = 1;

/* A row is in doubt if doubtful rays make up more than this part of it, about 1 dB. */
static const double DOUBTFUL_PART = 0.12;

/* The relative error of rays from the end of a wall, which is taken as a thin sheet. */
static const double WALL_END_ERROR = 0.3;

/* Under this |permittivity| a hill lets rays through, and its surface is no impedance. */
static const double LEAST_CONTRAST = 3;

/* The images in a right-angled corner are exact however near it is. */
static bool is_sharp(const Edge *edge) {
    return edge->diffracts && fabs(edge->shape.n - 1) > SHARP_TURN &&
           fabs(edge->shape.n - 0.5) > 1e-6;
}

double doubts_clearance(const EdgeScene *scene, Vec2 point) {
    double clearance = INFINITY;
    for (size_t e = 0; e < scene->boundary.count; e++)
        if (is_sharp(&scene->boundary.edges[e]))
            clearance = fmin(clearance, vec2_distance(point, scene->boundary.edges[e].position));
    return clearance;
}

/* The farthest that the outline through a face gets from it. INFINITY if it does not close. */
static double outline_size(const Boundary *boundary, int first) {
    double size = 0;
    int face = first;
    for (size_t steps = 0; steps < boundary->count && face != NONE; steps++) {
        size = fmax(size, vec2_distance(boundary->faces[face].end, boundary->faces[first].start));
        face = boundary->faces[face].end_edge;
        if (face == first)
            return size;
    }
    return INFINITY;
}

Status doubts_prepare(EdgeScene *scene) {
    const Boundary *boundary = &scene->boundary;
    TRY(ALLOCATE(scene->smallness, boundary->count));
    for (size_t e = 0; e < boundary->count; e++)
        scene->smallness[e] =
            boundary->terrain_only ? INFINITY : outline_size(boundary, (int)e) / SMALLEST_BODY;
    for (size_t f = 0; f < boundary->count; f++) {
        const Face *face = &boundary->faces[f];
        const int end = face->end_edge;
        if (end == NONE || !is_sharp(&boundary->edges[f]) || !is_sharp(&boundary->edges[end]))
            continue;
        const double wavelength = vec2_distance(face->start, face->end) / SHORTEST_FACE;
        scene->smallness[f] = fmin(scene->smallness[f], wavelength);
        scene->smallness[end] = fmin(scene->smallness[end], wavelength);
    }
    scene->source_clearance = doubts_clearance(scene, (Vec2){0, 0});
    return STATUS_OK;
}

static bool has_thin_face(const Boundary *boundary, const Edge *edge, double frequency) {
    const Lining *lining = &boundary->faces[edge->faces[0]].lining;
    return lining_absorbs(lining) &&
           cabs(material_permittivity(lining->material, frequency)) < LEAST_CONTRAST;
}

/* Whether a leg passes through a wall within half a Fresnel zone of where that wall meets another.
 * Nothing smooths the step between the rays on its two sides. */
static bool passes_junction(const Boundary *boundary, const LegSet *set, const Leg *leg,
                            double wavelength) {
    for (int i = 0; i < leg->bounce_count; i++) {
        const Bounce *bounce = &set->bounces[leg->first_bounce + i];
        const Face *face = &boundary->faces[bounce->face];
        if (!bounce->passes)
            continue;
        const double reach =
            (face->lining.wall->thickness + sqrt(wavelength * leg->length) / 4) / bounce->sine;
        if ((boundary->edges[bounce->face].shape.n < 2 &&
             vec2_distance(bounce->point, face->start) < reach) ||
            (face->end_edge != NONE && boundary->edges[face->end_edge].shape.n < 2 &&
             vec2_distance(bounce->point, face->end) < reach))
            return true;
    }
    return false;
}

static bool is_wall_edge(const Boundary *boundary, const Edge *edge) {
    return boundary->faces[edge->faces[0]].lining.wall ||
           boundary->faces[edge->faces[1]].lining.wall;
}

/* A receiver's field, and its doubtful parts. */
typedef struct {
    double complex total, small, thin, wall_ends;
    double undiffracted_power;
    bool diffracted;
} Shares;

static void add_share(const EdgeScene *scene, const LegSet *set, const Leg *leg, double frequency,
                      double complex field, Shares *shares) {
    const Boundary *boundary = &scene->boundary;
    const double wavelength = SPEED_OF_LIGHT / frequency;
    const Edge *edge = leg->from == NONE ? NULL : &boundary->edges[leg->from];
    shares->total += field;
    if ((edge && is_wall_edge(boundary, edge)) || passes_junction(boundary, set, leg, wavelength))
        shares->wall_ends += field;
    if (!edge) {
        shares->undiffracted_power += creal(field * conj(field));
        return;
    }
    shares->diffracted = true;
    if (wavelength > scene->smallness[leg->from])
        shares->small += field;
    if (has_thin_face(boundary, edge, frequency))
        shares->thin += field;
}

unsigned doubts_of_row(const EdgeScene *scene, const Sweep *sweep, const LegSet *set,
                       const double complex *fields, double complex early_field, double clearance) {
    const double frequency = sweep->carrier.tone.frequency;
    Shares shares = {0};
    for (size_t l = 0; l < set->count; l++)
        add_share(scene, set, &set->legs[l], frequency, fields[l], &shares);
    /* Where rays cancel, any error is a large one in dB: that alone is no reason for doubt. */
    const double level = fmax(cabs(shares.total), sqrt(shares.undiffracted_power) / 2);
    if (level == 0)
        return DOUBT_NO_PATH;
    const double notable = DOUBTFUL_PART * level;
    const bool near = fmin(clearance, scene->source_clearance) < SPEED_OF_LIGHT / frequency;
    return (near ? DOUBT_NEAR_EDGE : 0) | (cabs(shares.small) > notable ? DOUBT_SMALL_BODY : 0) |
           (cabs(shares.thin) > notable ? DOUBT_THIN_GROUND : 0) |
           (WALL_END_ERROR * cabs(shares.wall_ends) > notable ? DOUBT_WALL_END : 0) |
           (cabs(early_field - shares.total) > notable ? DOUBT_CUT_OFF : 0) |
           (!sweep->settled && shares.diffracted ? DOUBT_UNSETTLED : 0) |
           (scene->coarse ? DOUBT_COARSE : 0);
}
