/* GMRES (Saad and Schultz 1986) for a complex operator that is known only by its action. */
#ifndef RAYTD_PLANE_EDGES_GMRES_H
#define RAYTD_PLANE_EDGES_GMRES_H

#include "common/status.h"

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

enum { GMRES_MOST_STEPS = 100 };

typedef struct {
    size_t size;
    int most_steps;   /* up to GMRES_MOST_STEPS; each keeps one vector */
    double tolerance; /* of the residual, relative to the right-hand side */
    /* out = M in */
    Status (*apply)(void *context, const double complex *in, double complex *out);
    void *context;
} FixedPoint;

/* Solves x = M x + c. `vector` holds c and gets x, if the tolerance is reached. */
Status gmres_solve(const FixedPoint *problem, double complex *vector, bool *solved);

#endif
