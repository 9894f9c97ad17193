#include "raytd/space/run/tracer.h"

#include "common/interrupt.h"
#include "common/log.h"
#include "common/memory.h"

/* Of a broadside dipole's field: weaker than this, E0 is rounding. */
static const double NULL_FIELD = 1e-12;

void tracer_release(Tracer *tracer) {
    seeker_release(&tracer->seeker);
    free(tracer->fronts);
    free(tracer->gains);
    free(tracer->ranks);
    free(tracer->response);
    free(tracer->sums);
    free(tracer->values);
    trace_destroy(tracer->trace);
}

void tracer_describe(const Tracer *tracer, size_t path, Ray *ray) {
    const SpacePaths *paths = &tracer->seeker.paths;
    const RayEnds ends = job_ray_ends(tracer->job, tracer->group);
    ray_describe(ray, &ends, &paths->paths[path], space_path_steps(paths, &paths->paths[path]));
}

Shift tracer_reference(const Tracer *tracer, size_t receiver) {
    const RayEnds ends = job_ray_ends(tracer->job, tracer->group);
    const Vec3 source = tracer->job->problem->source.position,
               to = tracer_position(tracer, receiver);
    const double distance = vec3_distance(source, to), field = ray_free_space(&ends, source, to);
    return (Shift){distance, fabs(field) * distance > NULL_FIELD ? field : NAN};
}

static int compare_ranks(const void *left, const void *right) {
    const PathRank *a = left, *b = right;
    if (a->power != b->power)
        return a->power > b->power ? -1 : 1;
    return (a->path > b->path) - (a->path < b->path);
}

static Status make_room(Tracer *tracer) {
    const Job *job = tracer->job;
    const size_t paths = tracer->seeker.paths.count + 1;
    const Tones *all[] = {&job->tones, &job->gain_tones, &job->bins, &job->smooth_tones};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        TRY(RESERVE(tracer->response, tracer->response_capacity, all[i]->batch_count + 1));
        TRY(RESERVE(tracer->values, tracer->value_capacity, all[i]->count + 1));
    }
    TRY(RESERVE(tracer->fronts, tracer->front_capacity, paths));
    TRY(RESERVE(tracer->ranks, tracer->rank_capacity, paths));
    return RESERVE(tracer->gains, tracer->gain_capacity, paths * job->gain_tones.count);
}

Status tracer_trace(Tracer *tracer, size_t group, size_t receiver) {
    const Job *job = tracer->job;
    SpacePaths *paths = &tracer->seeker.paths;
    tracer->group = group;
    tracer->anchor = receiver;
    const Vec3 position = tracer_position(tracer, receiver);
    paths->count = 0;
    if (world_spot_of(&job->world, position) != SPOT_SOLID)
        TRY(search_find(&job->search, &tracer->seeker, position));
    TRY(make_room(tracer));
    for (size_t p = 0; p < paths->count; p++) {
        Ray ray;
        tracer_describe(tracer, p, &ray);
        ray_respond(&ray, &job->gain_tones, job->problem->rays.slope, tracer->response);
        double complex *gains = tracer->gains + p * job->gain_tones.count;
        tones_unpack(&job->gain_tones, tracer->response, gains);
        tracer->ranks[p] = (PathRank){creal(gains[0] * conj(gains[0])), p};
        tracer->fronts[p] = (Wavefront){ray.round_edge, paths->paths[p].sections[ray.edge_count]};
    }
    qsort(tracer->ranks, paths->count, sizeof *tracer->ranks, compare_ranks);
    return STATUS_OK;
}

/* The paper's equation 6 is the term `ahead` alone. The wavefront's curvature and spreading cost
 * nothing more, and let an anchor reach several times as far. */
Shift tracer_shift(const Tracer *tracer, size_t index, size_t receiver) {
    const SpacePath *path = &tracer->seeker.paths.paths[index];
    if (receiver == tracer->anchor)
        return (Shift){path->length, 1};
    const Wavefront *front = &tracer->fronts[index];
    const Vec3 step =
        vec3_sub(tracer_position(tracer, receiver), tracer_position(tracer, tracer->anchor));
    const double ahead = vec3_dot(step, path->arrival), round = vec3_dot(step, front->round_edge);
    const double across_squared = vec3_dot(step, step) - ahead * ahead - round * round;
    const double from_edge = hypot(front->edge_radius + ahead, round);
    const double unfolded = path->length - front->edge_radius + from_edge;
    const double length = sqrt(unfolded * unfolded + across_squared);
    const double radius = length - unfolded + from_edge;
    return (Shift){length, sqrt(path->length * front->edge_radius / (length * radius))};
}

static void add_to_sum(Tracer *tracer, size_t path, size_t slot, size_t receiver, Shift reference) {
    const Tones *tones = &tracer->job->tones;
    const Shift shift = tracer_shift(tracer, path, receiver);
    tones_add_delayed(tones, tracer->sums + slot * tones->batch_count,
                      shift.scale / reference.scale, tracer->response,
                      shift.length - reference.length);
}

Status tracer_sum(Tracer *tracer, const size_t *targets, size_t count) {
    const Job *job = tracer->job;
    const Tones *tones = &job->tones;
    Shift references[TRACER_MAX_TARGETS];
    TRY(RESERVE(tracer->sums, tracer->sum_capacity, (count + 1) * tones->batch_count));
    for (size_t slot = 0; slot <= count; slot++)
        tones_clear(tones, tracer->sums + slot * tones->batch_count);
    for (size_t slot = 0; slot < count; slot++)
        references[slot] = tracer_reference(tracer, targets[slot]);
    for (size_t p = 0; p < tracer->seeker.paths.count && count > 0; p++) {
        if (interrupt_signal())
            return STATUS_INTERRUPTED;
        Ray ray;
        tracer_describe(tracer, p, &ray);
        ray_respond(&ray, tones, job->problem->rays.slope, tracer->response);
        for (size_t slot = 0; slot < count; slot++)
            add_to_sum(tracer, p, slot, targets[slot], references[slot]);
        if (job->has_baseline && ray.edge_count > 1)
            ray_respond(&ray, tones, false, tracer->response);
        if (job->has_baseline)
            add_to_sum(tracer, p, count, targets[0], references[0]);
    }
    return STATUS_OK;
}

double tracer_error(const Tracer *tracer, size_t slot, size_t receiver) {
    const Tones *tones = &tracer->job->tones;
    const double complex *traced =
        tracer->job->result->groups[tracer->group].ratio + receiver * tones->count;
    tones_unpack(tones, tracer->sums + slot * tones->batch_count, tracer->values);
    double error = 0, energy = 0;
    for (size_t f = 0; f < tones->count; f++) {
        const double complex difference = tracer->values[f] - traced[f];
        error += creal(difference * conj(difference));
        energy += creal(traced[f] * conj(traced[f]));
    }
    return error / energy;
}

Status tracer_deliver(Tracer *tracer, size_t slot, size_t receiver) {
    Job *job = tracer->job;
    const Tones *tones = &job->tones;
    ResultGroup *rows = &job->result->groups[tracer->group];
    const size_t first = receiver * tones->count;
    tones_unpack(tones, tracer->sums + slot * tones->batch_count, rows->ratio + first);
    if (job->has_baseline)
        tones_unpack(tones, tracer->sums + tones->batch_count, rows->baseline + first);
    tracer_judge(tracer, receiver);
    TRY(tracer_list_paths(tracer, receiver));
    if (job->synthesizer)
        TRY(tracer_synthesise(tracer, receiver));
    size_t finished;
#pragma omp atomic capture
    finished = ++job->finished;
    log_progress(lesser(1, (double)finished / case_receiver_count(job->problem)));
    return STATUS_OK;
}

Status tracer_solve(Tracer *tracer, size_t group, size_t receiver) {
    TRY(tracer_trace(tracer, group, receiver));
    TRY(tracer_sum(tracer, &receiver, 1));
    return tracer_deliver(tracer, 0, receiver);
}

Status tracer_share_out(Job *job, size_t count, Status (*task)(Tracer *, size_t, void *),
                        void *context) {
    Status outcome = STATUS_OK;
#pragma omp parallel if (count > 1)
    {
        Tracer tracer = {.job = job};
#pragma omp for schedule(dynamic)
        for (size_t i = 0; i < count; i++) {
            Status status;
#pragma omp atomic read
            status = outcome;
            if (status != STATUS_OK)
                continue;
            status = interrupt_signal() ? STATUS_INTERRUPTED : task(&tracer, i, context);
            if (status != STATUS_OK) {
#pragma omp atomic write
                outcome = status;
            }
        }
        tracer_release(&tracer);
    }
    return outcome;
}
