/* A run as a list of stages. Each is one grid, with absorbers at both ends, that is stepped for a
 * while; the field passes from one to another through records of the faces between them.
 *
 * full:    one stage.
 * sliding: a stage per segment of the path. Its columns wake ahead of the pulse and are dropped
 *          behind it, and the pulse is recompressed at each face.
 * windows: a stage per window, in order, and again for every sweep. */
#ifndef TDWP_PLAN_STAGES_H
#define TDWP_PLAN_STAGES_H

#include "tdwp/plan/plan.h"

typedef struct {
    int part;      /* the segment or window; face `part` is on its left */
    Slice columns; /* absorbers included */
    Slice steps;
    bool driven[2], stored[2]; /* the left and the right face */
} Stage;

typedef struct {
    const Plan *plan; /* lent */
    int *borders;     /* part p has the total field on columns borders[p] .. borders[p + 1] - 1 */
    int part_count, source_part;
    Stage *items;
    size_t count, capacity;
} Stages;

/* The caller releases `stages`, also after a failure. */
Status stages_build(Stages *stages, const Plan *plan);
void stages_release(Stages *stages);

/* The part in which an antenna at that range, in metres, is placed. */
int stages_part_at(const Stages *stages, double x);

/* The columns on which a part's antennas may have their nodes. */
Slice stages_antenna_columns(const Stages *stages, int part);

/* Metres of path over which the pulse has been recompressed before it enters a part. */
double stages_compressed(const Stages *stages, int part);

/* The steps for which a face is recorded. */
Slice stages_face_steps(const Stages *stages, int face);

/* The columns to advance at a step. */
Slice stage_active(const Stages *stages, const Stage *stage, int step);

/* The step that comes at a time in metres. */
int plan_step_at(const Plan *plan, double time);

#endif
