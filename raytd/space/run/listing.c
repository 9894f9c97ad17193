/* The strongest paths of a receiver, for the result's path list. */
#include "raytd/space/run/tracer.h"

/* Without `listed_paths`: this many, and all that the angle statistics will use. */
enum { USUAL_LISTED = 100 };

static size_t count_listed(const Tracer *tracer) {
    const Case *problem = tracer->job->problem;
    size_t count = tracer->seeker.paths.count;
    if (problem->rays.listed_paths == RAY_LIMIT_AUTO && count > USUAL_LISTED) {
        const double weakest =
            tracer->ranks[0].power * pow(10, problem->channel.path_threshold_db / 10);
        while (count > USUAL_LISTED && tracer->ranks[count - 1].power < weakest)
            count--;
    }
    return count < tracer->job->most_listed ? count : tracer->job->most_listed;
}

static Status list_path(Tracer *tracer, size_t index, size_t receiver, Shift reference) {
    static const Interaction interactions[] = {[STEP_REFLECTION] = INTERACTION_REFLECTION,
                                               [STEP_DIFFRACTION] = INTERACTION_DIFFRACTION,
                                               [STEP_TRANSMISSION] = INTERACTION_TRANSMISSION};
    const Tones *tones = &tracer->job->gain_tones;
    const SpacePath *path = &tracer->seeker.paths.paths[index];
    const Step *steps = space_path_steps(&tracer->seeker.paths, path);
    PathPoint points[SPACE_MAX_STEPS];
    for (int i = 0; i < path->step_count; i++)
        points[i] = (PathPoint){steps[i].point, interactions[steps[i].kind]};
    const Shift shift = tracer_shift(tracer, index, receiver);
    for (size_t g = 0; g < tones->count; g++)
        tracer->values[g] = tracer->gains[index * tones->count + g] * shift.scale /
                            reference.scale *
                            phasor(-tones->wavenumbers[g] * (shift.length - reference.length));
    const Vec3 step =
        vec3_sub(tracer_position(tracer, receiver), tracer_position(tracer, tracer->anchor));
    const Vec3 arrival = point_along(step, path->arrival, tracer->fronts[index].edge_radius);
    const PathSpec spec = {.delay = shift.length / SPEED_OF_LIGHT,
                           .departure = path->departure,
                           .arrival = vec3_scale(arrival, -1),
                           .gains = tracer->values,
                           .points = points,
                           .point_count = path->step_count};
    return path_list_add(&tracer->job->groups[tracer->group].lists[receiver], &spec, tones->count);
}

Status tracer_list_paths(Tracer *tracer, size_t receiver) {
    path_list_release(&tracer->job->groups[tracer->group].lists[receiver]);
    const Shift reference = tracer_reference(tracer, receiver);
    const size_t count = count_listed(tracer);
    for (size_t i = 0; i < count; i++)
        TRY(list_path(tracer, tracer->ranks[i].path, receiver, reference));
    return STATUS_OK;
}
