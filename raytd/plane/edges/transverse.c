#include "raytd/plane/edges/transverse.h"

#include "common/constants.h"
#include "common/memory.h"
#include "raytd/plane/edges/filter.h"

#include <gsl/gsl_integration.h>
#include <stdint.h>
#include <string.h>

/* The kernels are compiled twice, and the loader picks what the processor has. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

/* Y in standard deviations of the widest field, and the period in Y: aliases stay as far off. */
static const double REACH = 3.5, PERIOD = 2.6;

/* Legs too short for this many waves act as if they were just long enough. */
enum { MOST_WAVES = 1024 };

/* The ladder of rates has 2^6 rungs in an octave of 1 + rate Y. A quadratic between them is good to
 * 3e-7. */
enum { RUNG_BITS = 6, RUNG_SHIFT = 52 - RUNG_BITS };

/* exp(-this) is nothing. */
static const double FADED = 16;

/* The nodes crowd towards the edge, y = Y t^3, to follow terms that fade within 1/sqrt(k). */
static size_t node_count(double kl) {
    return kl <= 3e3 ? 32 : kl <= 3e4 ? 40 : kl <= 3e5 ? 48 : kl <= 3e6 ? 64 : MOST_NODES;
}

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The leading bits of a double are a piecewise linear logarithm. */
static size_t rung_of(const Transverse *across, double rate) {
    const uint64_t half = (uint64_t)1 << (RUNG_SHIFT - 1);
    return (bits_of(1 + rate * across->reach) - bits_of(1) + half) >> RUNG_SHIFT;
}

static double rung_rate(const Transverse *across, size_t rung) {
    const uint64_t bits = bits_of(1) + ((uint64_t)rung << RUNG_SHIFT);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return (value - 1) / across->reach;
}

static Status make_decays(Transverse *across, double k) {
    const size_t nodes = across->nodes;
    across->decay_count = rung_of(across, sqrt(2 * k)) + 2;
    TRY(ALLOCATE(across->decays, across->decay_count * 2 * nodes));
    TRY(ALLOCATE(across->decay_nodes, across->decay_count));
    for (size_t r = 0; r < across->decay_count; r++) {
        const double rate = rung_rate(across, r);
        double *row = across->decays + r * 2 * nodes;
        size_t m = 0;
        for (; m < nodes && rate * across->y[m] < FADED; m++) {
            const double complex decay = cexp(-CMPLX(1, 1) * rate * across->y[m]);
            row[m] = creal(decay);
            row[nodes + m] = cimag(decay);
        }
        across->decay_nodes[r] = (unsigned char)((m + 3) / 4 * 4);
    }
    return STATUS_OK;
}

static Status gauss_rule(size_t count, double *points, double *weights) {
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(count);
    if (!rule)
        return FAIL_RUN("out of memory");
    for (size_t i = 0; i < count; i++)
        gsl_integration_glfixed_point(0, 1, i, &points[i], &weights[i], rule);
    gsl_integration_glfixed_table_free(rule);
    return STATUS_OK;
}

/* The Lagrange polynomials of a Gauss rule at `point`, in barycentric form. */
static void lagrange_basis(const double *t, const double *weights, size_t count, double point,
                           double *basis) {
    double sum = 0;
    for (size_t m = 0; m < count; m++) {
        basis[m] = (m % 2 ? -1 : 1) * sqrt(t[m] * (1 - t[m]) * weights[m]) / (point - t[m]);
        sum += basis[m];
    }
    for (size_t m = 0; m < count; m++)
        basis[m] /= sum;
}

/* Adds each wave at y, times `basis`, to its rows of `table`. */
VECTORISED static void add_waves_at(const Transverse *across, double y, const double *basis,
                                    double *table) {
    const size_t nodes = across->nodes;
    const double complex turn = phasor(2 * M_PI * y / across->period);
    double complex wave = phasor(M_PI * y / across->period);
    for (size_t q = 0; q < across->wave_count; q++, wave *= turn) {
        double *row = table + q * 2 * nodes;
        const double cosine = creal(wave), sine = cimag(wave);
#pragma omp simd
        for (size_t m = 0; m < nodes; m++) {
            row[m] += cosine * basis[m];
            row[nodes + m] += sine * basis[m];
        }
    }
}

/* Integrates each wave against the polynomial through the nodes, on panels that resolve it. */
static Status make_waves(Transverse *across, const double *t, const double *t_weights) {
    enum { PANEL_POINTS = 20 };
    const size_t nodes = across->nodes, panels = nodes / 2 + across->wave_count / 4;
    TRY(ALLOCATE(across->waves, across->wave_count * 2 * nodes));
    TRY(ALLOCATE(across->analysis, across->wave_count * 2 * nodes));
    double points[PANEL_POINTS], weights[PANEL_POINTS], basis[MOST_NODES];
    TRY(gauss_rule(PANEL_POINTS, points, weights));
    for (size_t i = 0; i < panels * PANEL_POINTS; i++) {
        const size_t panel = i / PANEL_POINTS;
        const double point = (panel + points[i % PANEL_POINTS]) / panels;
        lagrange_basis(t, t_weights, nodes, point, basis);
        for (size_t m = 0; m < nodes; m++)
            basis[m] *= weights[i % PANEL_POINTS] / panels * across->weights[m] / t_weights[m];
        add_waves_at(across, across->reach * point * point * point, basis, across->analysis);
    }
    for (size_t m = 0; m < nodes; m++) {
        memset(basis, 0, sizeof basis);
        basis[m] = 1;
        add_waves_at(across, across->y[m], basis, across->waves);
    }
    return STATUS_OK;
}

Status transverse_create(double shortest, double longest, double k, double highest_k,
                         Transverse *across) {
    across->nodes = node_count(k * longest);
    across->reach = REACH * sqrt(longest);
    across->period = PERIOD * across->reach;
    const double unit = WAVE_REACH * across->period / (2 * M_PI);
    across->wave_count = (size_t)fmin(ceil(unit / sqrt(fmin(shortest, longest))), MOST_WAVES);
    across->shortest = pow(unit / across->wave_count, 2);
    double t[MOST_NODES], t_weights[MOST_NODES];
    TRY(gauss_rule(across->nodes, t, t_weights));
    for (size_t m = 0; m < across->nodes; m++) {
        across->y[m] = across->reach * t[m] * t[m] * t[m];
        across->weights[m] = 3 * across->reach * t[m] * t[m] * t_weights[m] / sqrt(2 * M_PI);
    }
    TRY(make_waves(across, t, t_weights));
    return make_decays(across, highest_k);
}

void transverse_release(Transverse *across) {
    free(across->waves);
    free(across->analysis);
    free(across->decays);
    free(across->decay_nodes);
    *across = (Transverse){0};
}

VECTORISED void transverse_add_term(const Transverse *across, const EdgeTerm *term,
                                    const double *in, double *out) {
    const size_t n = across->nodes, rung = rung_of(across, term->rate);
    const size_t count = across->decay_nodes[rung];
    const double *decay = across->decays + rung * 2 * n, *y = across->y;
    const double excess = term->rate - rung_rate(across, rung);
    const double weight_re = creal(term->weight), weight_im = cimag(term->weight);
    const double ee = term->mixing[0][0], eo = term->mixing[0][1];
    const double oe = term->mixing[1][0], oo = term->mixing[1][1];
#pragma omp simd
    for (size_t m = 0; m < count; m++) {
        /* exp(-(1 + j) v) = (1 - v)(1 - jv) to the second order */
        const double v = excess * y[m];
        const double near_re = (1 - v) * (weight_re + v * weight_im);
        const double near_im = (1 - v) * (weight_im - v * weight_re);
        const double z_re = decay[m] * near_re - decay[n + m] * near_im;
        const double z_im = decay[m] * near_im + decay[n + m] * near_re;
        const double even_re = ee * in[m] + eo * in[2 * n + m];
        const double even_im = ee * in[n + m] + eo * in[3 * n + m];
        const double odd_re = oe * in[m] + oo * in[2 * n + m];
        const double odd_im = oe * in[n + m] + oo * in[3 * n + m];
        out[m] += z_re * even_re - z_im * even_im;
        out[n + m] += z_re * even_im + z_im * even_re;
        out[2 * n + m] += z_re * odd_re - z_im * odd_im;
        out[3 * n + m] += z_re * odd_im + z_im * odd_re;
    }
}

VECTORISED Parts transverse_analyse(const Transverse *across, const double *field, size_t wave) {
    const size_t n = across->nodes;
    const double *row = across->analysis + wave * 2 * n;
    double even_re = 0, even_im = 0, odd_re = 0, odd_im = 0;
#pragma omp simd reduction(+ : even_re, even_im, odd_re, odd_im)
    for (size_t m = 0; m < n; m++) {
        even_re += row[m] * field[m];
        even_im += row[m] * field[n + m];
        odd_re += row[n + m] * field[2 * n + m];
        odd_im += row[n + m] * field[3 * n + m];
    }
    return (Parts){CMPLX(even_re, even_im), CMPLX(odd_re, odd_im)};
}

static Parts parts_at(const Transverse *across, const double *field, size_t m) {
    const size_t n = across->nodes;
    return (Parts){CMPLX(field[m], field[n + m]), CMPLX(field[2 * n + m], field[3 * n + m])};
}

Parts transverse_analyse_complex(const Transverse *across, const double *field,
                                 double complex kappa) {
    Parts sum = {0};
    for (size_t m = 0; m < across->nodes; m++) {
        const Parts parts = parts_at(across, field, m);
        const double complex turn = phasor(creal(kappa) * across->y[m]);
        const double decay = exp(-cimag(kappa) * across->y[m]), half = across->weights[m] / 2;
        sum.even += parts.even * (turn * decay + conj(turn) / decay) * half;
        sum.odd += parts.odd * (turn * decay - conj(turn) / decay) * CMPLX(0, -half);
    }
    return sum;
}

VECTORISED void transverse_add_wave(const Transverse *across, size_t wave, Parts amounts,
                                    double *field) {
    const size_t n = across->nodes;
    const double *row = across->waves + wave * 2 * n;
    const double even_re = creal(amounts.even), even_im = cimag(amounts.even);
    const double odd_re = creal(amounts.odd), odd_im = cimag(amounts.odd);
#pragma omp simd
    for (size_t m = 0; m < n; m++) {
        field[m] += even_re * row[m];
        field[n + m] += even_im * row[m];
        field[2 * n + m] += odd_re * row[n + m];
        field[3 * n + m] += odd_im * row[n + m];
    }
}

void transverse_add_values(const Transverse *across, size_t node, double complex left,
                           double complex right, double *field) {
    const size_t n = across->nodes;
    field[node] += creal(left + right) / 2;
    field[n + node] += cimag(left + right) / 2;
    field[2 * n + node] += creal(left - right) / 2;
    field[3 * n + node] += cimag(left - right) / 2;
}

VECTORISED double complex transverse_overlap(const Transverse *across, const double *sources,
                                             const double *field) {
    const size_t n = across->nodes;
    const double *a = sources, *b = field;
    double real = 0, imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
    for (size_t m = 0; m < n; m++) {
        real += across->weights[m] * (a[m] * b[m] - a[n + m] * b[n + m] +
                                      a[2 * n + m] * b[2 * n + m] - a[3 * n + m] * b[3 * n + m]);
        imaginary +=
            across->weights[m] * (a[m] * b[n + m] + a[n + m] * b[m] + a[2 * n + m] * b[3 * n + m] +
                                  a[3 * n + m] * b[2 * n + m]);
    }
    return CMPLX(real, imaginary);
}
