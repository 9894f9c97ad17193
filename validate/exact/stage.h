/* A case made ready for one solution: borders, source and receivers. Every method takes a stage
 * and gives the field that the scene adds to the source's own. */
#ifndef VALIDATE_EXACT_STAGE_H
#define VALIDATE_EXACT_STAGE_H

#include "validate/exact/radiator.h"

/* A receiver reads the weighted sum of its targets, which are on the round earth if there is one.
 * The closed forms always get one target of weight 1. */
typedef struct {
    Stance stance;
    Target targets[2];
    Target in_free_space;
    int medium;
} Probe;

typedef struct {
    const Setting *setting; /* lent */
    Borders borders;
    Radiator radiator;
    Probe *probes;
    size_t probe_count;
} Stage;

/* The caller releases `stage` also after a failure, and does not move it. */
Status exact_stage_init(const Setting *setting, Stage *stage);
void exact_stage_release(Stage *stage);

/* The case's component, in V/m or A/m per ampere, for a unit reading in that medium. */
double complex exact_stage_unit(const Stage *stage, int medium);

#endif
