#include "raytd/plane/edges/filter.h"

#include "common/constants.h"

/* A pole this many 1/sqrt(length) away leaves a reflection the same for every wave. */
static const double DISTANT_POLE = 1e5;

/* Natural logarithms of what is negligible: the reach of a pole over one period, and its Gaussian.
 */
static const double FADED_ALIAS = 36, FADED_WAVE = 16;

/* Nearer poles act as a double one, whose residues would cancel to rounding errors. */
static const double LEAST_POLE_GAP = 1e-7;

/* Sines this near differ only by the shaking of the vertices. */
static const double SAME_SINE = 1e-9;

static double squared(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static double complex mirror_at(const Mirror *mirror, double complex kappa) {
    const double complex below = kappa - mirror->pole;
    return (kappa - mirror->zero) * conj(below) * (1 / squared(below));
}

/* The tilt of the wave kappa = 1. */
static double complex unit_tilt(double k) {
    return CMPLX(-1, -1) / sqrt(2 * k);
}

/* R = (sine + slope tilt - Z)/(sine + slope tilt + Z). False if it hardly depends on the tilt. */
static bool make_mirror(const Tone *tone, const Lining *lining, double sine, double slope,
                        double length, Mirror *mirror) {
    if (!lining_absorbs(lining))
        return false;
    const double complex impedance = fresnel_impedance(
        material_permittivity(lining->material, tone->frequency), tone->antennas->kind, sine);
    if (squared(sine + impedance) * tone->k * length > DISTANT_POLE * DISTANT_POLE * slope * slope)
        return false;
    const double complex per_tilt = conj(unit_tilt(tone->k)) * (tone->k / slope);
    *mirror = (Mirror){(impedance - sine) * per_tilt, -(impedance + sine) * per_tilt};
    return cimag(mirror->pole) != 0;
}

/* `sense` is how `angle` turns with the tilt at the start of the leg; 0 makes no mirror. */
static LegEnd leg_end(const Tone *tone, int index, double angle, double sense, double length,
                      Mirror *mirror) {
    LegEnd end = {.mirrored = NONE};
    if (index == NONE)
        return end;
    const Edge *edge = &tone->boundary->edges[index];
    const int nearer = angle > edge->shape.n * M_PI / 2;
    for (int side = 0; side < 2; side++) {
        const Lining *lining = &tone->boundary->faces[edge->faces[side]].lining;
        if (lining_conducts(lining)) {
            end.reflection[side] = fresnel_conductor(lining->material->kind, tone->antennas->kind);
            continue;
        }
        const double grazing = side ? edge->shape.n * M_PI - angle : angle,
                     sine = fabs(sin(grazing));
        if (side == nearer && sense != 0 &&
            make_mirror(tone, lining, sine, (side ? -sense : sense) * cos(grazing), length,
                        mirror)) {
            end.mirrored = side;
            end.reflection[side] = 1;
            continue;
        }
        const WallResponse response =
            lining_response(lining, tone->antennas->kind, sine, tone->frequency);
        end.reflection[side] = response.reflection;
        end.transmission[side] = response.transmission;
    }
    return end;
}

/* In a room a leg meets like walls at only two angles, again and again. */
typedef struct {
    const Lining *lining;
    double sine;
    WallResponse response;
} Remembered;

static WallResponse recall_response(const Tone *tone, const Lining *lining, double sine,
                                    Remembered memory[2]) {
    for (int i = 0; i < 2; i++)
        if (memory[i].lining && lining->wall && memory[i].lining->wall == lining->wall &&
            memory[i].lining->reversed == lining->reversed &&
            memory[i].lining->advance == lining->advance && fabs(memory[i].sine - sine) < SAME_SINE)
            return memory[i].response;
    memory[1] = memory[0];
    memory[0] = (Remembered){lining, sine,
                             lining_response(lining, tone->antennas->kind, sine, tone->frequency)};
    return memory[0].response;
}

static void add_bounces(const Tone *tone, const Bounce *bounces, int count, bool per_wave,
                        LegFilter *filter) {
    Remembered memory[2] = {0};
    for (int i = 0; i < count; i++) {
        const Bounce *bounce = &bounces[i];
        const Lining *lining = &tone->boundary->faces[bounce->face].lining;
        if (per_wave && filter->mirror_count < MOST_MIRRORS &&
            make_mirror(tone, lining, bounce->sine, bounce->slope, filter->length,
                        &filter->mirrors[filter->mirror_count])) {
            filter->mirror_count++;
            continue;
        }
        const WallResponse response = recall_response(tone, lining, bounce->sine, memory);
        filter->gain *= bounce->passes ? response.transmission : response.reflection;
    }
}

void leg_filter(const Tone *tone, const LegSet *set, const Leg *leg, bool per_wave,
                LegFilter *filter) {
    const PatternSeries uniform = {.value = 1};
    filter->length = leg->length;
    filter->parity = leg->parity;
    filter->ks = tone->k * leg->length;
    filter->gain =
        leg->weight * (tone->fade == FADE_NEVER ? 1 : leg->fades[tone->fade]) * phasor(-filter->ks);
    filter->tilt = unit_tilt(tone->k) * sqrt(near_field_fade(filter->ks));
    filter->source =
        leg->from == NONE ? pattern_series(&tone->antennas->source, leg->departure) : uniform;
    filter->receiver =
        leg->to == NONE ? pattern_series(&tone->antennas->receiver, leg->arrival) : uniform;
    filter->receiver.slope *= leg->parity;
    filter->start =
        leg_end(tone, leg->from, leg->start.angle, per_wave, leg->length, &filter->start_mirror);
    filter->end = leg_end(tone, leg->to, leg->end.angle, per_wave * leg->parity, leg->length,
                          &filter->end_mirror);
    filter->mirror_count = 0;
    add_bounces(tone, set->bounces + leg->first_bounce, leg->bounce_count, per_wave, filter);
}

/* Both patterns, to the second order in the tilt. */
static double complex patterns_at(const LegFilter *filter, double complex kappa) {
    const PatternSeries a = filter->source, b = filter->receiver;
    const double complex tilt = filter->tilt * kappa;
    return a.value * b.value +
           tilt * (a.value * b.slope + a.slope * b.value +
                   tilt * (a.value * b.curvature + a.slope * b.slope + a.curvature * b.value));
}

/* The wave at kappa, leaving out the mirror `except`, if any. */
static Wave wave_without(const LegFilter *filter, double complex kappa, double complex scale,
                         const Mirror *except) {
    scale *= patterns_at(filter, kappa);
    for (int i = 0; i < filter->mirror_count; i++)
        if (&filter->mirrors[i] != except)
            scale *= mirror_at(&filter->mirrors[i], kappa);
    Wave wave = {kappa, {scale, 0}, {1, 0}};
    if (except == &filter->start_mirror)
        wave = (Wave){kappa, {0, scale}, {1, 0}};
    else if (filter->start.mirrored != NONE)
        wave.in[1] = scale * mirror_at(&filter->start_mirror, kappa);
    if (except == &filter->end_mirror) {
        wave.out[0] = 0;
        wave.out[1] = 1;
    } else if (filter->end.mirrored != NONE) {
        wave.out[1] = mirror_at(&filter->end_mirror, kappa);
    }
    return wave;
}

Wave filter_wave(const LegFilter *filter, double kappa, double complex scale) {
    return wave_without(filter, kappa, scale, NULL);
}

static bool is_simple_pole(const Mirror *const *mirrors, int count, int index) {
    const double complex pole = mirrors[index]->pole;
    for (int i = 0; i < count; i++)
        if (i != index &&
            squared(mirrors[i]->pole - pole) < LEAST_POLE_GAP * LEAST_POLE_GAP * squared(pole))
            return false;
    return true;
}

int filter_pole_waves(const LegFilter *filter, double length, double period, Wave *waves) {
    const Mirror *mirrors[MOST_MIRRORS + 2];
    int count = 0, found = 0;
    for (; count < filter->mirror_count; count++)
        mirrors[count] = &filter->mirrors[count];
    if (filter->start.mirrored != NONE)
        mirrors[count++] = &filter->start_mirror;
    if (filter->end.mirrored != NONE)
        mirrors[count++] = &filter->end_mirror;
    for (int i = 0; i < count; i++) {
        const double complex pole = mirrors[i]->pole, exponent = -length * pole * pole / 2;
        if (fabs(cimag(pole)) * period > FADED_ALIAS || creal(exponent) < -FADED_WAVE ||
            !is_simple_pole(mirrors, count, i))
            continue;
        const double complex residue = (pole - mirrors[i]->zero) * cexp(exponent);
        waves[found++] = wave_without(
            filter, pole, CMPLX(0, copysign(2 * M_PI, cimag(pole))) * residue, mirrors[i]);
    }
    return found;
}

/* From Poisson's summation formula: the aliases of a pole add up to a geometric series. */
double complex filter_pole_share(const Wave *wave, double period) {
    const double complex alias = cexp(CMPLX(0, copysign(period, cimag(wave->kappa))) * wave->kappa);
    return alias / (1 + alias);
}

double complex filter_whole_ray(const LegFilter *filter) {
    const double root = sqrt(filter->length);
    if (!filter_has_poles(filter))
        return filter->gain / root * patterns_mean(filter->source, filter->receiver, filter->ks);
    const double period = ANTENNA_PERIOD * root, step = 2 * M_PI / period;
    double complex sum = 0;
    for (int q = 0; q < ANTENNA_WAVES; q++) {
        const double kappa = (q + 0.5) * step;
        const double weight = step * exp(-filter->length * kappa * kappa / 2);
        sum += filter_wave(filter, kappa, weight).in[0] + filter_wave(filter, -kappa, weight).in[0];
    }
    Wave poles[MOST_MIRRORS + 2];
    const int count = filter_pole_waves(filter, filter->length, period, poles);
    for (int i = 0; i < count; i++)
        sum += poles[i].in[0] * filter_pole_share(&poles[i], period);
    return filter->gain * sum / sqrt(2 * M_PI);
}
