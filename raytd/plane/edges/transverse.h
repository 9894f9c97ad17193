/* Fields across a leg, sampled at nodes 0 < y < Y (see filter.h), and the kernels that act on them.
 *
 * A field is four rows of `nodes` numbers: the real and imaginary parts of its even part in y, then
 * those of its odd part. For what an edge radiates, these are the sum and the difference of the
 * sources at y and -y. */
#ifndef RAYTD_PLANE_EDGES_TRANSVERSE_H
#define RAYTD_PLANE_EDGES_TRANSVERSE_H

#include "common/status.h"

#include <complex.h>
#include <stddef.h>

enum { FIELD_ROWS = 4, MOST_NODES = 80 };

typedef struct {
    size_t nodes;
    double reach; /* Y */
    double y[MOST_NODES], weights[MOST_NODES];
    /* Plane waves kappa = (q + 1/2) 2 pi/period, each as a row of cosines and a row of sines. */
    double period;
    size_t wave_count;
    double shortest;  /* the shortest leg that they resolve */
    double *waves;    /* at the nodes */
    double *analysis; /* weights that integrate a field times the wave, however fast it is */
    /* exp(-(1 + j) rate y), real and imaginary rows, for a ladder of rates. */
    double *decays;
    unsigned char *decay_nodes; /* how many nodes of each matter */
    size_t decay_count;
} Transverse;

/* Even and odd parts of a spectrum or of a field. */
typedef struct {
    double complex even, odd;
} Parts;

/* One wedge term: out += weight exp(-(1 + j) rate y) mixing (even, odd). */
typedef struct {
    double complex weight;
    double rate;
    double mixing[2][2];
} EdgeTerm;

/* Fills a zeroed object for legs between edges from `shortest` to `longest` metres, fully accurate
 * up to the wavenumber k and usable up to `highest_k`. `longest` also covers the distance of any
 * edge from the source. */
Status transverse_create(double shortest, double longest, double k, double highest_k,
                         Transverse *across);
void transverse_release(Transverse *across);

void transverse_add_term(const Transverse *across, const EdgeTerm *term, const double *in,
                         double *out);

/* The integrals of the even part times cos(kappa y), and of the odd part times sin(kappa y). */
Parts transverse_analyse(const Transverse *across, const double *field, size_t wave);
Parts transverse_analyse_complex(const Transverse *across, const double *field,
                                 double complex kappa);

/* Adds amounts.even cos(kappa y) and amounts.odd sin(kappa y) to a field. */
void transverse_add_wave(const Transverse *across, size_t wave, Parts amounts, double *field);

/* Adds values at y and -y to one node of a field. */
void transverse_add_values(const Transverse *across, size_t node, double complex left,
                           double complex right, double *field);

/* The integral of what an edge radiates times a field. */
double complex transverse_overlap(const Transverse *across, const double *sources,
                                  const double *field);

#endif
