/* One thread's work: trace to a receiver, sum its rays there or at its neighbours, and deliver. */
#ifndef RAYTD_SPACE_RUN_TRACER_H
#define RAYTD_SPACE_RUN_TRACER_H

#include "raytd/space/run/job.h"

enum { TRACER_MAX_TARGETS = 160 };

/* A path's wavefront at the traced receiver. It curves about the last edge and about the source. */
typedef struct {
    Vec3 round_edge; /* zero without an edge */
    double edge_radius;
} Wavefront;

typedef struct {
    double power;
    size_t path;
} PathRank;

/* Start it with `job` set and the rest zero. */
typedef struct {
    Job *job;
    Seeker seeker;
    size_t group, anchor;  /* the receiver last traced */
    Wavefront *fronts;     /* by path */
    double complex *gains; /* [path, gain tone], without the delay */
    PathRank *ranks;       /* strongest first */
    size_t front_capacity, gain_capacity, rank_capacity;
    Batch *response, *sums; /* sums: one row of batches for each target, then the baseline */
    size_t response_capacity, sum_capacity;
    double complex *values; /* a row of any of the job's tones */
    size_t value_capacity;
    Trace *trace;
} Tracer;

/* How a path changes from the traced receiver to another. */
typedef struct {
    double length; /* of the whole path */
    double scale;  /* of its amplitude */
} Shift;

void tracer_release(Tracer *tracer);

Status tracer_trace(Tracer *tracer, size_t group, size_t receiver);

Shift tracer_shift(const Tracer *tracer, size_t path, size_t receiver);

/* Sums the traced rays as they would be at each of some receivers of the same group. With a
 * baseline there may be only one. */
Status tracer_sum(Tracer *tracer, const size_t *targets, size_t count);

/* Equation 9 of the parallel-ray paper, for the sum in `slot` against what the result holds for
 * that receiver: the energy of the difference over that of the result. */
double tracer_error(const Tracer *tracer, size_t slot, size_t receiver);

/* Writes the sum in `slot` to the result, with the receiver's marks, paths and waveform. */
Status tracer_deliver(Tracer *tracer, size_t slot, size_t receiver);

/* All three, for one receiver. */
Status tracer_solve(Tracer *tracer, size_t group, size_t receiver);

/* Runs `task` for each index below `count` on all threads, and stops at the first failure. */
Status tracer_share_out(Job *job, size_t count, Status (*task)(Tracer *, size_t, void *),
                        void *context);

/* The steps of delivery. */
void tracer_judge(Tracer *tracer, size_t receiver);
Status tracer_list_paths(Tracer *tracer, size_t receiver);
Status tracer_synthesise(Tracer *tracer, size_t receiver);

static inline Vec3 tracer_position(const Tracer *tracer, size_t receiver) {
    return tracer->job->problem->groups[tracer->group].positions[receiver];
}

/* The straight ray in empty space, which E/E0 is measured against. In an antenna's null the
 * amplitude is NaN. */
Shift tracer_reference(const Tracer *tracer, size_t receiver);

void tracer_describe(const Tracer *tracer, size_t path, Ray *ray);

#endif
