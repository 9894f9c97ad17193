#include "raytd/space/field/edge.h"

#include "raytd/space/field/overlap.h"
#include "raytd/utd/fresnel.h"

#include <cerf.h>

/* Stands for the infinite impedance of a conductor that reflects with -1. */
static const double HUGE_IMPEDANCE = 1e9;

/* Beyond this argument two terms of the attenuation function's series are good to 1e-7. */
static const double LARGE_ARGUMENT = 100;

static EdgeFace describe_face(const World *world, const Wedge *wedge, int face, double angle,
                              double cone_cosine, double cone_sine) {
    const double across = cos(angle), along = cone_cosine * sin(angle), size = hypot(across, along);
    return (EdgeFace){incidence_on(world, wedge->facets[face],
                                   face == 0 ? wedge->off_face : wedge->off_last_face,
                                   cone_sine * fabs(sin(angle))),
                      across / size, along / size};
}

void edge_describe(Edge *edge, const World *world, const SpacePath *path, const Step *step,
                   int order, int spare_transmissions) {
    const Wedge *wedge = &world->wedges[step->item];
    const double in = step->angle_in, out = step->angle_out;
    const double cone_cosine = vec3_dot(step->direction, wedge->direction);
    edge->part = (EdgePart){.term = -1};
    edge->angles = wedge_angles(wedge->n, in, out);
    edge->cone_sine = vec3_length(vec3_cross(step->direction, wedge->direction));
    edge->faces[0] = describe_face(world, wedge, 0, lesser(in, out), cone_cosine, edge->cone_sine);
    edge->faces[1] = describe_face(world, wedge, 1, greater(in, out) - wedge->n * M_PI, cone_cosine,
                                   edge->cone_sine);
    edge->lit_face = in <= out ? 0 : 1;
    edge->is_rim = wedge->n == 2;
    edge->passes = edge->faces[0].incidence.fabric->penetrable &&
                   edge->faces[1].incidence.fabric->penetrable &&
                   spare_transmissions >= (edge->is_rim ? 1 : 2);
    edge->grazed_face = path->follows_face ? (order == 0 ? out : in) > 0 : -1;
    if (edge->grazed_face >= 0)
        edge->lit_face = order == 0 ? 1 - edge->grazed_face : edge->grazed_face;
    edge->grazed_span = path->sections[1];
    edge->smooth_count = path->follows_face              ? SMOOTH_COUNT
                         : path->orders.diffractions > 1 ? SMOOTH_IMPEDANCES
                                                         : SMOOTH_SLOPES;
}

static double complex grazing_impedance(const Material *material, FieldKind kind,
                                        double frequency) {
    if (material->kind != MATERIAL_DIELECTRIC)
        return fresnel_conductor(material->kind, kind) > 0 ? 0 : HUGE_IMPEDANCE;
    return fresnel_impedance(material_permittivity(material, frequency), kind, 0);
}

/* Norton's attenuation of a wave along a face, 1 - sqrt(pi) x erfcx(x) with x = Z sqrt(jks/2). */
static double complex attenuation(double complex impedance, double ks) {
    const double complex x = impedance * CMPLX(sqrt(ks) / 2, sqrt(ks) / 2);
    if (cabs(x) > LARGE_ARGUMENT)
        return (1 - 1.5 / (x * x)) / (2 * x * x);
    return 1 - sqrt(M_PI) * x * cerfcx(x);
}

static void keep_part(const Edge *edge, double k, double complex *values) {
    const EdgePart part = edge->part;
    const int kept = (part.is_slope ? SMOOTH_SLOPES : SMOOTH_TERMS) + part.term;
    for (int i = 0; i < SMOOTH_IMPEDANCES; i++)
        values[i] *= i == kept;
    if (part.rho > 0)
        values[kept] *= overlap_excess(part.rho, sqrt(k) * part.partner,
                                       sqrt(k) * edge_argument(edge, part.term), part.is_slope);
}

static void smooth_values(const Edge *edge, double frequency, double complex *values) {
    const double k = wavenumber(frequency);
    wedge_terms(&edge->angles, edge->distance, k, values + SMOOTH_TERMS);
    if (edge->smooth_count > SMOOTH_SLOPES)
        wedge_slope_terms(&edge->angles, edge->distance, k, values + SMOOTH_SLOPES);
    if (edge->part.term >= 0)
        keep_part(edge, k, values);
    if (edge->grazed_face < 0)
        return;
    const Material *material = incidence_material(&edge->faces[edge->grazed_face].incidence);
    for (FieldKind kind = FIELD_SOFT; kind <= FIELD_HARD; kind++) {
        const double complex impedance = grazing_impedance(material, kind, frequency);
        values[SMOOTH_IMPEDANCES + kind] = impedance / edge->cone_sine;
        values[SMOOTH_ATTENUATIONS + kind] = attenuation(impedance, k * edge->grazed_span);
    }
}

void edge_tune(Edge *edge, const Tones *tones) {
    for (int node = 0; node < tones->node_count; node++) {
        double complex values[SMOOTH_COUNT];
        smooth_values(edge, tones->nodes[node], values);
        for (int i = 0; i < edge->smooth_count; i++)
            edge->at_nodes[i][node] = values[i];
    }
}

/* An edge at one batch of frequencies. */
typedef struct {
    const Edge *edge;
    int count;
    Batch smooth[SMOOTH_COUNT];
    Jones reflections[2], transmissions[2];
} Sounding;

static void sound(Sounding *sounding, const Edge *edge, const Chord *chord) {
    const Tones *tones = chord->tones;
    sounding->edge = edge;
    sounding->count = chord->count;
    for (int i = 0; i < edge->smooth_count && tones->node_count > 0; i++)
        batch_interpolate(chord->count, &sounding->smooth[i], edge->at_nodes[i], tones->node_count,
                          tones->node_weights + chord->index * tones->node_count * BATCH_SIZE);
    for (int tone = 0; tone < chord->count && tones->node_count == 0; tone++) {
        double complex values[SMOOTH_COUNT];
        smooth_values(edge, chord->frequencies[tone], values);
        for (int i = 0; i < edge->smooth_count; i++)
            batch_set(&sounding->smooth[i], tone, values[i]);
    }
    for (int face = 0; face < 2; face++)
        if (face != edge->grazed_face)
            incidence_respond(&edge->faces[face].incidence, chord, &sounding->reflections[face],
                              edge->passes ? &sounding->transmissions[face] : NULL);
}

static Mixer turn_of(const EdgeFace *face, double sense) {
    return (Mixer){{{face->cosine, -sense * face->sine}, {sense * face->sine, face->cosine}}};
}

/* A mirror reverses the turn between the frames, so it is made twice in the same sense; the sense
 * tells whether the face's angle was taken from the incoming ray or from the outgoing one. */
static void reflect(const Sounding *sounding, int face, const Jones *in, Jones *out) {
    const Edge *edge = sounding->edge;
    const Mixer turn = turn_of(&edge->faces[face], face == edge->lit_face ? 1 : -1);
    jones_mix(sounding->count, out, &turn, in);
    jones_scale(sounding->count, out, &sounding->reflections[face]);
    jones_mix(sounding->count, out, &turn, out);
}

static void transmit(const Sounding *sounding, int face, const Jones *in, Jones *out) {
    const EdgeFace *geometry = &sounding->edge->faces[face];
    const Mixer turn = turn_of(geometry, 1), back = turn_of(geometry, -1);
    jones_mix(sounding->count, out, &turn, in);
    jones_scale(sounding->count, out, &sounding->transmissions[face]);
    jones_mix(sounding->count, out, &back, out);
}

static void blend(int count, Jones *out, double scale_a, const Jones *a, double scale_b,
                  const Jones *b) {
    for (int kind = 0; kind < 2; kind++)
        batch_blend(count, &out->part[kind], scale_a, &a->part[kind], scale_b, &b->part[kind]);
}

/* The step in the field across the shadow boundary: the incoming field, less what passes. A sheet
 * is crossed once, at the mean of the two rays' transmissions, which keeps it reciprocal. */
static void shadow_step(const Sounding *sounding, const Jones *in, Jones *out) {
    const Edge *edge = sounding->edge;
    if (!edge->passes || edge->grazed_face >= 0) {
        blend(sounding->count, out, 1, in, 0, in);
        return;
    }
    Jones second;
    transmit(sounding, edge->lit_face, in, out);
    transmit(sounding, 1 - edge->lit_face, edge->is_rim ? in : out, &second);
    blend(sounding->count, out, edge->is_rim ? 0.5 : 0, out, edge->is_rim ? 0.5 : 1, &second);
    blend(sounding->count, out, 1, in, -1, out);
}

/* The field times the weight of each term; the weights are those of wedge_weights. */
static void weigh(const Sounding *sounding, const Jones *field, Jones weighted[WEDGE_TERMS]) {
    const int lit = sounding->edge->lit_face;
    for (int face = 0; face < 2; face++)
        reflect(sounding, face, field, &weighted[3 - face]);
    reflect(sounding, 1 - lit, &weighted[3 - lit], &weighted[lit]);
    shadow_step(sounding, field, &weighted[1 - lit]);
}

static void add_terms(const Sounding *sounding, int first, const double *senses, double scale,
                      const Jones weighted[WEDGE_TERMS], Jones *sum) {
    for (int i = 0; i < WEDGE_TERMS; i++)
        for (int kind = 0; kind < 2; kind++)
            batch_add_product(sounding->count, &sum->part[kind], senses ? scale * senses[i] : scale,
                              &sounding->smooth[first + i], &weighted[i].part[kind]);
}

static void fill(int count, Jones *field, double value) {
    for (int kind = 0; kind < 2; kind++)
        batch_fill(count, &field->part[kind], value);
}

static void diffract(const Sounding *sounding, Jones *field, Jones weighted[WEDGE_TERMS]) {
    weigh(sounding, field, weighted);
    fill(sounding->count, field, 0);
    add_terms(sounding, SMOOTH_TERMS, NULL, 1, weighted, field);
}

void edge_leave(const Edge *edge, const Chord *chord, Jones *field, Jones *slope) {
    Sounding sounding;
    Jones weighted[WEDGE_TERMS];
    sound(&sounding, edge, chord);
    diffract(&sounding, field, weighted);
    if (!slope)
        return;
    fill(chord->count, slope, 0);
    add_terms(&sounding, SMOOTH_SLOPES, WEDGE_OUTGOING_SENSE, 1, weighted, slope);
}

void edge_reach(const Edge *edge, const Chord *chord, Jones *field, const Jones *slope) {
    Sounding sounding;
    Jones weighted[WEDGE_TERMS];
    sound(&sounding, edge, chord);
    diffract(&sounding, field, weighted);
    weigh(&sounding, slope, weighted);
    add_terms(&sounding, SMOOTH_SLOPES, WEDGE_INCOMING_SENSE, 1, weighted, field);
}

/* Along a face of impedance Z the pair of edges gives F (D1 + Z S1)(D2 + Z S2)/2, where D is the
 * coefficient if that face reflects with +1, S is the slope away from it if it reflects with -1,
 * and F is Norton's attenuation. On a conductor this is the usual D1 D2/2 or S1 S2/(2jks). On a
 * lossy face, where Holm's D is zero, it is the slope term with the change of R included. */

static void scale_by_smooth(const Sounding *sounding, int first, Jones *field) {
    for (int kind = 0; kind < 2; kind++)
        batch_product(sounding->count, &field->part[kind], &field->part[kind],
                      &sounding->smooth[first + kind]);
}

/* sum = S field */
static void slope_from_face(Sounding *sounding, const double *senses, const Jones *field,
                            Jones *sum) {
    const int face = sounding->edge->grazed_face;
    Jones weighted[WEDGE_TERMS];
    fill(sounding->count, &sounding->reflections[face], -1);
    weigh(sounding, field, weighted);
    fill(sounding->count, sum, 0);
    add_terms(sounding, SMOOTH_SLOPES, senses, face == 0 ? 1 : -1, weighted, sum);
}

static void diffract_on_hard_face(Sounding *sounding, Jones *field) {
    Jones weighted[WEDGE_TERMS];
    fill(sounding->count, &sounding->reflections[sounding->edge->grazed_face], 1);
    diffract(sounding, field, weighted);
}

/* What passes through the other face is not diffracted. */
static void keep_stopped_part(const Sounding *sounding, Jones *field) {
    if (!sounding->edge->passes)
        return;
    Jones passed;
    transmit(sounding, 1 - sounding->edge->grazed_face, field, &passed);
    blend(sounding->count, field, 1, field, -1, &passed);
}

void edge_leave_along_face(const Edge *edge, const Chord *chord, bool has_slope, Jones *field) {
    Sounding sounding;
    Jones slope;
    sound(&sounding, edge, chord);
    keep_stopped_part(&sounding, field);
    slope_from_face(&sounding, WEDGE_OUTGOING_SENSE, field, &slope);
    scale_by_smooth(&sounding, SMOOTH_IMPEDANCES, &slope);
    diffract_on_hard_face(&sounding, field);
    blend(chord->count, field, 0.5, field, has_slope ? 0.5 : 0, &slope);
    scale_by_smooth(&sounding, SMOOTH_ATTENUATIONS, field);
}

void edge_reach_along_face(const Edge *edge, const Chord *chord, bool has_slope, Jones *field) {
    Sounding sounding;
    Jones slope;
    sound(&sounding, edge, chord);
    blend(chord->count, &slope, has_slope ? 1 : 0, field, 0, field);
    scale_by_smooth(&sounding, SMOOTH_IMPEDANCES, &slope);
    slope_from_face(&sounding, WEDGE_INCOMING_SENSE, &slope, &slope);
    diffract_on_hard_face(&sounding, field);
    blend(chord->count, field, 1, field, 1, &slope);
    keep_stopped_part(&sounding, field);
}
