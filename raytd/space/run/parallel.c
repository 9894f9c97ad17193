/* A patch is the receivers in a box. Its corners are traced, and so is an anchor in its middle.
 * Every other receiver takes the anchor's rays, each with the phase and spreading of its own
 * length. The error grows with the distance from the anchor, so it is checked at the corners, and
 * a patch that fails is halved. Halves share the receivers on the cut, so neighbours share corners.
 *
 * The paper's equation 6 keeps the same rays throughout, which fails wherever a shadow boundary
 * crosses. Following a known route costs little beside its sweep, so here each receiver keeps just
 * those routes of the anchor and the corners that do reach it. */
#include "raytd/space/run/parallel.h"

#include "common/memory.h"
#include "raytd/space/run/tracer.h"

enum { CORNER_COUNT = 8 };

/* Receivers. Larger patches would save little more, and leave threads idle. */
enum { LARGEST_PATCH = 400 };

/* A patch with fewer receivers left to solve would cost as much to check as to trace. */
enum { FEWEST_SHIFTED = 3 };

/* The corners must be within this share of the tolerance. The rest is for rays that reach only
 * the inside of a patch. */
static const double SAFETY = 0.5;

/* Of the distance to the source. A step this long turns the rays by as many radians, and their
 * amplitudes by about as much, so the first patches have sqrt(tolerance) of it to their corners. */
static const double FIRST_RADIUS = 0.5;

typedef struct {
    size_t receiver;
    bool is_owned; /* a receiver on a cut is in both halves, but one alone writes it */
} Member;

typedef struct {
    Member *members;
    size_t count;
    size_t corners[CORNER_COUNT], corner_count;
    size_t anchor;
    bool is_small, has_passed;
    double error;
} Patch;

typedef struct {
    Patch *patches;
    size_t count, capacity;
} Patches;

typedef struct {
    Job *job;
    size_t group;
    const Vec3 *positions;
    double tolerance;
    bool *is_traced;  /* by receiver; set when its trace is planned */
    RouteSet *routes; /* by receiver, of those traced */
    size_t *queue, queue_count;
    Patches trying, waiting;
} Quilt;

static Box bounds_of(const Quilt *quilt, const Patch *patch) {
    Box box = BOX_EMPTY;
    for (size_t i = 0; i < patch->count; i++)
        box = box_joined(box, box_around(&quilt->positions[patch->members[i].receiver], 1));
    return box;
}

static Vec3 middle_of(Box box) {
    return vec3_scale(vec3_add(box.low, box.high), 0.5);
}

static bool is_open(const Quilt *quilt, Member member) {
    return member.is_owned && !quilt->is_traced[member.receiver];
}

static size_t nearest_member(const Quilt *quilt, const Patch *patch, Vec3 point,
                             bool must_be_open) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < patch->count; i++) {
        const double distance = vec3_distance(quilt->positions[patch->members[i].receiver], point);
        if (distance < least && (!must_be_open || is_open(quilt, patch->members[i]))) {
            least = distance;
            nearest = patch->members[i].receiver;
        }
    }
    return nearest;
}

static void plan_trace(Quilt *quilt, size_t receiver) {
    if (!quilt->is_traced[receiver])
        quilt->queue[quilt->queue_count++] = receiver;
    quilt->is_traced[receiver] = true;
}

static void plan_whole_patch(Quilt *quilt, const Patch *patch) {
    for (size_t i = 0; i < patch->count; i++)
        if (patch->members[i].is_owned)
            plan_trace(quilt, patch->members[i].receiver);
}

static size_t count_open(const Quilt *quilt, const Patch *patch) {
    size_t count = 0;
    for (size_t i = 0; i < patch->count; i++)
        count += is_open(quilt, patch->members[i]);
    return count;
}

/* Takes over the members, also on failure. */
static Status add_patch(Patches *list, Patch patch) {
    if (RESERVE(list->patches, list->capacity, list->count + 1) != STATUS_OK) {
        free(patch.members);
        return STATUS_FAILED;
    }
    list->patches[list->count++] = patch;
    return STATUS_OK;
}

static Status add_half(Quilt *quilt, const Patch *patch, Plane side, bool owns_cut) {
    Patch half = {0};
    TRY(ALLOCATE(half.members, patch->count));
    for (size_t i = 0; i < patch->count; i++) {
        Member member = patch->members[i];
        const double height = plane_height(side, quilt->positions[member.receiver]);
        member.is_owned &= owns_cut || height > 0;
        if (height >= 0)
            half.members[half.count++] = member;
    }
    return add_patch(&quilt->waiting, half);
}

/* Cuts across the longest side, through a receiver if one lies between its ends. */
static Status halve(Quilt *quilt, const Patch *patch) {
    const Box box = bounds_of(quilt, patch);
    const Vec3 size = vec3_sub(box.high, box.low);
    const double longest = greater(size.x, greater(size.y, size.z));
    const Vec3 axis = longest == size.x   ? (Vec3){1, 0, 0}
                      : longest == size.y ? (Vec3){0, 1, 0}
                                          : (Vec3){0, 0, 1};
    Plane cut =
        plane_through(quilt->positions[nearest_member(quilt, patch, middle_of(box), false)], axis);
    if (plane_height(cut, box.low) >= 0 || plane_height(cut, box.high) <= 0)
        cut = plane_through(middle_of(box), axis);
    if (plane_height(cut, box.low) >= 0 || plane_height(cut, box.high) <= 0) {
        plan_whole_patch(quilt, patch);
        return STATUS_OK;
    }
    TRY(add_half(quilt, patch, cut, true));
    return add_half(quilt, patch, plane_reversed(cut), false);
}

static bool is_too_large(const Quilt *quilt, const Patch *patch, Box box) {
    const double radius = vec3_distance(box.low, box.high) / 2;
    const double range = vec3_distance(middle_of(box), quilt->job->problem->source.position);
    return patch->count > LARGEST_PATCH || radius > FIRST_RADIUS * sqrt(quilt->tolerance) * range;
}

static void plan_corners(Quilt *quilt, Patch *patch, Box box) {
    for (int c = 0; c < CORNER_COUNT; c++) {
        const Vec3 corner = {c & 1 ? box.high.x : box.low.x, c & 2 ? box.high.y : box.low.y,
                             c & 4 ? box.high.z : box.low.z};
        const size_t receiver = nearest_member(quilt, patch, corner, false);
        bool is_new = true;
        for (size_t i = 0; i < patch->corner_count; i++)
            is_new &= patch->corners[i] != receiver;
        if (is_new)
            patch->corners[patch->corner_count++] = receiver;
        plan_trace(quilt, receiver);
    }
}

/* Moves the waiting patches that are small enough to those being tried, and halves the others. */
static Status plan_round(Quilt *quilt) {
    while (quilt->waiting.count > 0) {
        Patch patch = quilt->waiting.patches[--quilt->waiting.count];
        const Box box = bounds_of(quilt, &patch);
        if (!is_too_large(quilt, &patch, box)) {
            plan_corners(quilt, &patch, box);
            TRY(add_patch(&quilt->trying, patch));
            continue;
        }
        const Status status = halve(quilt, &patch);
        free(patch.members);
        TRY(status);
    }
    for (size_t i = 0; i < quilt->trying.count; i++) {
        Patch *patch = &quilt->trying.patches[i];
        patch->is_small = count_open(quilt, patch) < FEWEST_SHIFTED;
        if (patch->is_small) {
            plan_whole_patch(quilt, patch);
            continue;
        }
        patch->anchor = nearest_member(quilt, patch, middle_of(bounds_of(quilt, patch)), true);
        quilt->is_traced[patch->anchor] = true;
    }
    return STATUS_OK;
}

static Status trace(const Quilt *quilt, Tracer *tracer, size_t receiver) {
    TRY(tracer_find(tracer, quilt->group, receiver, NULL));
    return route_set_add_paths(&quilt->routes[receiver], &quilt->job->world, &tracer->seeker.paths);
}

static Status trace_queued(Tracer *tracer, size_t index, void *context) {
    const Quilt *quilt = context;
    TRY(trace(quilt, tracer, quilt->queue[index]));
    TRY(tracer_sum(tracer, false));
    return tracer_deliver(tracer);
}

static Status borrow(const Quilt *quilt, Tracer *tracer, size_t receiver, const RouteSet *routes) {
    TRY(tracer_find(tracer, quilt->group, receiver, routes));
    return tracer_sum(tracer, true);
}

static Status check_and_fill(const Quilt *quilt, Tracer *tracer, Patch *patch, RouteSet *routes) {
    TRY(trace(quilt, tracer, patch->anchor));
    TRY(route_set_add_all(routes, &quilt->routes[patch->anchor]));
    for (size_t i = 0; i < patch->corner_count; i++)
        TRY(route_set_add_all(routes, &quilt->routes[patch->corners[i]]));
    TRY(tracer_reset_memo(tracer, routes->count));
    TRY(tracer_sum(tracer, true));
    TRY(tracer_deliver(tracer));
    for (size_t i = 0; i < patch->corner_count; i++) {
        TRY(borrow(quilt, tracer, patch->corners[i], routes));
        const double error = tracer_error(tracer);
        if (!(error <= SAFETY * quilt->tolerance))
            return STATUS_OK;
        patch->error = greater(patch->error, error);
    }
    patch->has_passed = true;
    for (size_t i = 0; i < patch->count; i++)
        if (is_open(quilt, patch->members[i])) {
            TRY(borrow(quilt, tracer, patch->members[i].receiver, routes));
            TRY(tracer_deliver(tracer));
        }
    return STATUS_OK;
}

static Status try_patch(Tracer *tracer, size_t index, void *context) {
    const Quilt *quilt = context;
    Patch *patch = &quilt->trying.patches[index];
    RouteSet routes = {0};
    const Status status =
        patch->is_small ? STATUS_OK : check_and_fill(quilt, tracer, patch, &routes);
    route_set_release(&routes);
    return status;
}

static void clear_patches(Patches *list) {
    while (list->count > 0)
        free(list->patches[--list->count].members);
}

static Status run_round(Quilt *quilt, ParallelReport *report) {
    TRY(plan_round(quilt));
    TRY(tracer_share_out(quilt->job, quilt->queue_count, trace_queued, quilt));
    quilt->queue_count = 0;
    TRY(tracer_share_out(quilt->job, quilt->trying.count, try_patch, quilt));
    for (size_t i = 0; i < quilt->trying.count; i++) {
        const Patch *patch = &quilt->trying.patches[i];
        if (patch->has_passed) {
            report->checks += patch->corner_count;
            report->worst_error = greater(report->worst_error, patch->error);
        } else if (!patch->is_small) {
            TRY(halve(quilt, patch));
        }
    }
    clear_patches(&quilt->trying);
    return STATUS_OK;
}

static Status solve(Quilt *quilt, size_t count, ParallelReport *report) {
    TRY(ALLOCATE(quilt->is_traced, count));
    TRY(ALLOCATE(quilt->queue, count));
    TRY(ALLOCATE(quilt->routes, count));
    Patch whole = {.count = count};
    TRY(ALLOCATE(whole.members, count));
    for (size_t i = 0; i < count; i++)
        whole.members[i] = (Member){i, true};
    TRY(add_patch(&quilt->waiting, whole));
    while (quilt->waiting.count + quilt->queue_count > 0)
        TRY(run_round(quilt, report));
    for (size_t i = 0; i < count; i++)
        report->traced += quilt->is_traced[i];
    return STATUS_OK;
}

Status parallel_solve(Job *job, size_t group, ParallelReport *report) {
    const ReceiverGroup *receivers = &job->problem->groups[group];
    Quilt quilt = {.job = job,
                   .group = group,
                   .positions = receivers->positions,
                   .tolerance = job->problem->rays.parallel_rays};
    const Status status =
        receivers->count > 0 ? solve(&quilt, receivers->count, report) : STATUS_OK;
    clear_patches(&quilt.trying);
    clear_patches(&quilt.waiting);
    free(quilt.trying.patches);
    free(quilt.waiting.patches);
    for (size_t i = 0; quilt.routes && i < receivers->count; i++)
        route_set_release(&quilt.routes[i]);
    free(quilt.routes);
    free(quilt.is_traced);
    free(quilt.queue);
    return status;
}
