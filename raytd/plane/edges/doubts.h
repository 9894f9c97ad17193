/* Where the edge chain is out of its depth. */
#ifndef RAYTD_PLANE_EDGES_DOUBTS_H
#define RAYTD_PLANE_EDGES_DOUBTS_H

#include "raytd/plane/edges/method.h"

/* Fills the scene's `flaws` and `source_clearance`. */
Status doubts_prepare(EdgeScene *scene);

/* The wavelength over which a placed antenna is too near an edge; INFINITY if it never is. */
double doubts_clearance(const EdgeScene *scene, Vec2 point);

/* The doubts about one row. `fields` are what each leg of `set` brings to the receiver, and
 * `check_field` is their sum by edges_check_carrier. */
unsigned doubts_of_row(const EdgeScene *scene, const Sweep *sweep, const LegSet *set,
                       const double complex *fields, double complex check_field, double clearance);

#endif
