/* The edge chain: a Vogler-type multiple integral, extended to wedges and to lossy faces. For one
 * conducting edge it equals the Kouyoumjian-Pathak coefficient. */
#include "raytd/plane/edges/carrier.h"

#include "common/constants.h"

/* Where the mirrored copy of a field starts. */
static size_t copy_offset(const Carrier *carrier, int copy) {
    return copy * FIELD_ROWS * carrier->across->nodes;
}

/* Adds exp(j kappa sense y) times `amount` and the wave's output weights, for nodes first..end. The
 * side on which the wave grows is left out unless `both_sides`. */
static void add_pole_wave(const Carrier *carrier, const Wave *wave, const double complex *amounts,
                          double sense, size_t first, size_t end, bool both_sides, double *field) {
    const Transverse *across = carrier->across;
    const double complex kappa = sense * wave->kappa;
    for (size_t m = first; m < end; m++) {
        const double complex turn = phasor(creal(kappa) * across->y[m]);
        const double decay = exp(-fabs(cimag(kappa)) * across->y[m]);
        const double growth = both_sides ? 1 / decay : 0;
        const double complex left = turn * (cimag(kappa) > 0 ? decay : growth);
        const double complex right = conj(turn) * (cimag(kappa) > 0 ? growth : decay);
        for (int copy = 0; copy < 2; copy++)
            if (amounts[copy] != 0)
                transverse_add_values(across, m, amounts[copy] * left, amounts[copy] * right,
                                      field + copy_offset(carrier, copy));
    }
}

/* Without poles the waves add up to a Gaussian and its derivatives. */
static void smooth_antenna(const Transverse *across, const LegFilter *filter,
                           const PatternSeries *pattern, double sense, size_t end, double *field) {
    const double s = filter->length;
    const double complex gain = filter->gain / sqrt(s);
    const double complex slope = J * filter->tilt * (sense * pattern->slope / s);
    const double complex curvature = filter->tilt * filter->tilt * (pattern->curvature / s);
    for (size_t m = 0; m < end; m++) {
        const double y = across->y[m];
        const double complex gaussian = gain * exp(-y * y / (2 * s));
        const double complex even = pattern->value + curvature * (1 - y * y / s);
        transverse_add_values(across, m, gaussian * (even + slope * y),
                              gaussian * (even - slope * y), field);
    }
}

/* The weights of a wave for the plain and the mirrored field at the leg's edge. */
static void edge_amounts(const Wave *wave, bool receives, double complex scale,
                         double complex *amounts) {
    for (int copy = 0; copy < 2; copy++)
        amounts[copy] = scale * (receives ? wave->in[copy] : wave->in[0] * wave->out[copy]);
}

static void add_antenna_waves(const Carrier *carrier, const LegFilter *filter, bool receives,
                              double sense, size_t end, double *field) {
    const double step = 2 * M_PI / (ANTENNA_PERIOD * sqrt(filter->length));
    const int copies = 1 + ((receives ? filter->start : filter->end).mirrored != NONE);
    Parts amounts[ANTENNA_WAVES][2];
    for (int q = 0; q < ANTENNA_WAVES; q++) {
        const double kappa = (q + 0.5) * step;
        const double weight = step * exp(-filter->length * kappa * kappa / 2) / sqrt(2 * M_PI);
        const Wave up = filter_wave(filter, kappa, weight);
        const Wave down = filter_wave(filter, -kappa, weight);
        double complex ups[2], downs[2];
        edge_amounts(&up, receives, filter->gain, ups);
        edge_amounts(&down, receives, filter->gain, downs);
        for (int c = 0; c < copies; c++)
            amounts[q][c] = (Parts){ups[c] + downs[c], CMPLX(0, sense) * (ups[c] - downs[c])};
    }
    for (size_t m = 0; m < end; m++) {
        double complex wave = phasor(step * carrier->across->y[m] / 2);
        const double complex turn = wave * wave;
        Parts sums[2] = {0};
        for (int q = 0; q < ANTENNA_WAVES; q++, wave *= turn)
            for (int c = 0; c < copies; c++) {
                sums[c].even += amounts[q][c].even * creal(wave);
                sums[c].odd += amounts[q][c].odd * cimag(wave);
            }
        for (int c = 0; c < copies; c++)
            transverse_add_values(carrier->across, m, sums[c].even + sums[c].odd,
                                  sums[c].even - sums[c].odd, field + copy_offset(carrier, c));
    }
}

/* Beyond half a period the Gaussian has died, and only the tails of the poles are left. */
static void antenna(const Carrier *carrier, const LegFilter *filter, bool receives, double *field) {
    const Transverse *across = carrier->across;
    const double period = ANTENNA_PERIOD * sqrt(filter->length);
    const double sense = receives ? -1 : filter->parity;
    size_t end = 0;
    while (end < across->nodes && across->y[end] < period / 2)
        end++;
    if (!filter_has_poles(filter)) {
        smooth_antenna(across, filter, receives ? &filter->receiver : &filter->source, sense, end,
                       field);
        return;
    }
    add_antenna_waves(carrier, filter, receives, sense, end, field);
    Wave poles[MOST_MIRRORS + 2];
    const int count = filter_pole_waves(filter, filter->length, period, poles);
    const double complex scale = filter->gain / sqrt(2 * M_PI);
    for (int i = 0; i < count; i++) {
        double complex amounts[2];
        edge_amounts(&poles[i], receives, scale * filter_pole_share(&poles[i], period), amounts);
        add_pole_wave(carrier, &poles[i], amounts, sense, 0, end, true, field);
        edge_amounts(&poles[i], receives, scale, amounts);
        add_pole_wave(carrier, &poles[i], amounts, sense, end, across->nodes, false, field);
    }
}

/* A term takes the field on one side of the incoming leg, and radiates it from one side of the
 * outgoing leg. Away from its shadow boundary h and cos(e/2n) keep the wedge's exact pattern. */
static void diffract(const Carrier *carrier, const Edge *edge, const Meeting *in,
                     const double *field, const Meeting *out, double *sources) {
    TermRoute routes[WEDGE_TERMS];
    route_terms(edge, in, out, routes);
    const WedgeAngles angles = wedge_angles_between(&edge->shape, in->ray, out->ray);
    const double rate = sqrt(2 * carrier->tone.k);
    for (int i = 0; i < WEDGE_TERMS; i++) {
        const WedgeTerm *term = &angles.terms[i];
        const double h = term->scale, co = term->cosine;
        const double from = term->sign * WEDGE_INCOMING_SENSE[i];
        const double to = -term->sign * WEDGE_OUTGOING_SENSE[i];
        const EdgeTerm half_line = {.weight = -term->sign * h * routes[i].weight,
                                    .rate = rate * term->half_sine,
                                    .mixing = {{co, h * from}, {h * to, h * h * co * to * from}}};
        transverse_add_term(carrier->across, &half_line, field + copy_offset(carrier, routes[i].in),
                            sources + copy_offset(carrier, routes[i].out));
    }
}

/* The amplitude of exp(j kappa y), or with sign -1 of exp(-j kappa y), that enters a leg. */
static double complex entering(const Wave *wave, const Parts *spectra, int copies, double sign) {
    double complex sum = 0;
    for (int c = 0; c < copies; c++)
        sum += wave->in[c] *
               (spectra[c].even + sign * CMPLX(cimag(spectra[c].odd), -creal(spectra[c].odd)));
    return sum;
}

static void travel_wave(const Carrier *carrier, const LegFilter *filter, size_t q,
                        double complex weight, const double *sources, double *field) {
    const Transverse *across = carrier->across;
    const int copies = 1 + (filter->start.mirrored != NONE);
    Parts spectra[2];
    for (int c = 0; c < copies; c++)
        spectra[c] = transverse_analyse(across, sources + copy_offset(carrier, c), q);
    if (!filter_has_poles(filter)) {
        const Parts amounts = {2 * weight * spectra[0].even,
                               2 * filter->parity * weight * spectra[0].odd};
        transverse_add_wave(across, q, amounts, field);
        return;
    }
    const double kappa = (q + 0.5) * 2 * M_PI / across->period;
    const Wave up = filter_wave(filter, kappa, weight), down = filter_wave(filter, -kappa, weight);
    const double complex ups = entering(&up, spectra, copies, 1);
    const double complex downs = entering(&down, spectra, copies, -1);
    for (int c = 0; c <= (filter->end.mirrored != NONE); c++) {
        const double complex a = ups * up.out[c], b = downs * down.out[c];
        transverse_add_wave(across, q, (Parts){a + b, CMPLX(0, filter->parity) * (a - b)},
                            field + copy_offset(carrier, c));
    }
}

static void travel_pole(const Carrier *carrier, const LegFilter *filter, const Wave *pole,
                        const double *sources, double *field) {
    const Transverse *across = carrier->across;
    const int copies = 1 + (filter->start.mirrored != NONE);
    Parts spectra[2];
    for (int c = 0; c < copies; c++)
        spectra[c] =
            transverse_analyse_complex(across, sources + copy_offset(carrier, c), pole->kappa);
    const double complex amount = filter->gain / sqrt(2 * M_PI) *
                                  filter_pole_share(pole, across->period) *
                                  entering(pole, spectra, copies, 1);
    const double complex amounts[2] = {amount * pole->out[0], amount * pole->out[1]};
    add_pole_wave(carrier, pole, amounts, filter->parity, 0, across->nodes, true, field);
}

static void travel(const Carrier *carrier, const LegFilter *filter, const double *sources,
                   double *field) {
    const Transverse *across = carrier->across;
    const double length = fmax(filter->length, across->shortest), step = 2 * M_PI / across->period;
    const size_t count = (size_t)fmin(ceil(WAVE_REACH / (step * sqrt(length))), across->wave_count);
    /* exp(-length kappa^2/2), by its ratio from one wave to the next */
    const double narrowing = exp(-length * step * step);
    double complex weight = filter->gain * (step / sqrt(2 * M_PI) * exp(-length * step * step / 8));
    double ratio = narrowing;
    for (size_t q = 0; q < count; q++) {
        travel_wave(carrier, filter, q, weight, sources, field);
        weight *= ratio;
        ratio *= narrowing;
    }
    Wave poles[MOST_MIRRORS + 2];
    const int pole_count = filter_pole_waves(filter, length, across->period, poles);
    for (int i = 0; i < pole_count; i++)
        travel_pole(carrier, filter, &poles[i], sources, field);
}

static double complex receive(const Carrier *carrier, const LegFilter *filter,
                              const double *sources, const double *field) {
    double complex sum = 0;
    for (int c = 0; c <= (filter->start.mirrored != NONE); c++)
        sum += transverse_overlap(carrier->across, sources + copy_offset(carrier, c),
                                  field + copy_offset(carrier, c));
    return sum;
}

Carrier chain_carrier(Tone tone, const Transverse *across) {
    size_t copies = 1;
    for (size_t f = 0; f < tone.boundary->count; f++)
        if (lining_absorbs(&tone.boundary->faces[f].lining))
            copies = 2;
    return (Carrier){.tone = tone,
                     .across = across,
                     .per_wave = true,
                     .width = copies * FIELD_ROWS * across->nodes,
                     .row = across->nodes,
                     .antenna = antenna,
                     .diffract = diffract,
                     .travel = travel,
                     .receive = receive};
}
