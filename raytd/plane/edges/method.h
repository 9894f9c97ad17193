/* The edge chain as a method for any 2D scene: every corner is a wedge, and curves become chords.
 */
#ifndef RAYTD_PLANE_EDGES_METHOD_H
#define RAYTD_PLANE_EDGES_METHOD_H

#include "raytd/plane/edges/sweep.h"
#include "raytd/plane/job.h"

#include <stdio.h>

/* For the sweeps held at one time. */
#define EDGES_BATCH_BYTES 1.5e8

/* What can make the rays from an edge wrong. */
typedef struct {
    double wavelength; /* over which its face, body or gap is too small for UTD */
    double reach;      /* in wavelengths: an antenna must stay this far away */
    bool translucent;  /* waves get through the dielectric under it */
} Flaws;

typedef struct {
    const Job *job;
    Boundary boundary;
    NetworkLimits limits;
    Network network;
    Transverse across;
    Transverse wider;        /* for edges_check_carrier; no nodes if it is not needed */
    Flaws *flaws;            /* [edge] */
    double source_clearance; /* see doubts_clearance */
    bool coarse;             /* simplified beyond what the wavelength allows */
} EdgeScene;

/* Fills a zeroed scene; release it also after a failure. `job` is lent. The sites only say how far
 * a round earth must reach. */
Status edges_prepare(const Job *job, Site *const *sites, size_t count, EdgeScene *scene);
void edges_release(EdgeScene *scene);

/* In metres: how much longer than a receiver's first ray its other strong rays can be. */
double edges_spread(const EdgeScene *scene);

/* For the job's waveform axes. */
Effort edges_effort(const EdgeScene *scene, Site *const *sites, size_t count);

/* One line about the size of the work. */
void edges_describe(const EdgeScene *scene, FILE *stream);

Status edges_solve(const EdgeScene *scene, Site *const *sites, size_t count);

/* The chain, or with `slope` false plain UTD. */
Carrier edges_carrier(const EdgeScene *scene, double frequency, bool slope);

/* The method with what it cuts short cut elsewhere: echoes are faded early, and surface waves are
 * followed further across the legs. False if neither would change anything. */
bool edges_check_carrier(const EdgeScene *scene, double frequency, Carrier *carrier);

/* Where a site stands among the faces. */
Vec2 edges_place(const EdgeScene *scene, const Site *site);

#endif
