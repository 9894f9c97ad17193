/* The perfectly matched layers, and what else depends on the row alone.
 *
 * A difference f across the layer becomes f + psi, with psi <- decay psi + gain f: a convolutional
 * PML. Its conductivity grows exponentially, by about 1.4 per cell, so that it holds from normal
 * incidence down to the fraction of a degree at which long paths meet the top. */
#ifndef FDTD_ABSORBER_H
#define FDTD_ABSORBER_H

#include "common/scene/scene.h"
#include "common/status.h"
#include "fdtd/lattice.h"

typedef struct {
    float decay, gain;
} Stretch;

/* One value per row. `face` is the link to the row above. */
typedef struct {
    float *face_decay, *face_gain, *node_decay, *node_gain;
    bool graded;    /* the air's index n depends on height */
    float *scale;   /* 1 / n^2 */
    float *inertia; /* under 1 in the top layer, which continues n^2 to complex heights */
} RowTables;

/* The stretch `depth` cells into a layer, for outputs down to `lowest` Hz; none at depth <= 0. */
Stretch absorber_stretch(const Lattice *lattice, double lowest, double depth);

/* The caller releases `tables`, also after a failure. */
Status row_tables_build(RowTables *tables, const Lattice *lattice, const Atmosphere *atmosphere,
                        double lowest);
void row_tables_release(RowTables *tables);

#endif
