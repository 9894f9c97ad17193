#include "raytd/plane/edges/doubts.h"

#include "common/constants.h"
#include "common/memory.h"

/* An edge is sharp if the surface turns by more than this many pi there. */
static const double SHARP_TURN = 0.2;

/* In wavelengths: the shortest face between two sharp edges, and the smallest body. */
static const double SHORTEST_FACE = 0.25, SMALLEST_BODY = 1;

/* A row is in doubt if doubtful rays make up more than this part of it, about 1 dB. */
static const double DOUBTFUL_PART = 0.12;

/* Under this |permittivity| a hill lets rays through, and its surface is no impedance. */
static const double LEAST_CONTRAST = 3;

/* The images in a right-angled corner are exact however near it is. */
static bool is_sharp(const Edge *edge) {
    return edge->diffracts && fabs(edge->n - 1) > SHARP_TURN && fabs(edge->n - 0.5) > 1e-6;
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

static bool is_cut_off(const EdgeScene *scene, const Leg *leg) {
    const Network *network = &scene->network;
    const int last = leg->from == NONE ? network->source_cut_off : network->edge_cut_off;
    const bool chosen =
        scene->job->problem->rays.reflections != RAY_LIMIT_AUTO && !network->over_budget;
    return !chosen && last != NONE && leg->bounce_count >= last - 1;
}

unsigned doubts_of_row(const EdgeScene *scene, const Sweep *sweep, const LegSet *set,
                       const double complex *fields, double clearance) {
    if (set->count == 0)
        return DOUBT_NO_PATH;
    const double frequency = sweep->carrier.tone.frequency, wavelength = SPEED_OF_LIGHT / frequency;
    double complex total = 0, diffracted = 0, small = 0, thin = 0, cut_off = 0;
    for (size_t l = 0; l < set->count; l++) {
        const Leg *leg = &set->legs[l];
        total += fields[l];
        if (is_cut_off(scene, leg))
            cut_off += fields[l];
        if (leg->from == NONE)
            continue;
        diffracted += fields[l];
        if (wavelength > scene->smallness[leg->from])
            small += fields[l];
        if (has_thin_face(&scene->boundary, &scene->boundary.edges[leg->from], frequency))
            thin += fields[l];
    }
    if (total == 0)
        return DOUBT_NO_PATH;
    const double notable = DOUBTFUL_PART * cabs(total);
    return (fmin(clearance, scene->source_clearance) < wavelength ? DOUBT_NEAR_EDGE : 0) |
           (cabs(small) > notable ? DOUBT_SMALL_BODY : 0) |
           (cabs(thin) > notable ? DOUBT_THIN_GROUND : 0) |
           (cabs(cut_off) > notable ? DOUBT_CUT_OFF : 0) |
           (!sweep->settled && diffracted != 0 ? DOUBT_UNSETTLED : 0) |
           (scene->coarse ? DOUBT_COARSE : 0);
}
