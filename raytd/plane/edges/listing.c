#include "raytd/plane/edges/outputs.h"

#include "common/constants.h"
#include "common/memory.h"

/* The last leg of a path, and the one before it or NULL. */
typedef struct {
    const Leg *last, *before;
} Ending;

typedef struct {
    const EdgeScene *scene;
    const LegSet *set;
    Ending *endings;
    double complex *gains, *shares;
    size_t count, *picked;
    PathPoint *points; /* of the path in hand, from the receiver backwards */
    size_t point_count, point_capacity;
} Listing;

static size_t ending_count(const Network *network, const Leg *leg) {
    const size_t *first = network->incoming.first;
    return leg->from == NONE ? 1 : first[leg->from + 1] - first[leg->from];
}

static Status find_endings(Listing *listing) {
    const Network *network = &listing->scene->network;
    const LegSet *set = listing->set;
    size_t total = 0;
    for (size_t l = 0; l < set->count; l++)
        total += ending_count(network, &set->legs[l]);
    TRY(ALLOCATE(listing->endings, total));
    TRY(ALLOCATE(listing->shares, total));
    TRY(ALLOCATE(listing->gains, total * listing->scene->job->gain_count));
    for (const Leg *leg = set->legs; leg < set->legs + set->count; leg++)
        for (size_t i = 0; i < ending_count(network, leg); i++) {
            Ending *ending = &listing->endings[listing->count++];
            ending->last = leg;
            if (leg->from != NONE)
                ending->before = network->set.legs +
                                 network->incoming.index[network->incoming.first[leg->from] + i];
        }
    return STATUS_OK;
}

static void find_gains(Listing *listing, const Sweep *sweep, const Site *site, size_t column) {
    const LegSet *set = listing->set;
    double complex *shares = listing->shares;
    for (const Leg *leg = set->legs; leg < set->legs + set->count; leg++) {
        const double complex field = sweep_receive(sweep, set, leg, shares);
        if (leg->from == NONE)
            *shares = field;
        shares += ending_count(sweep->network, leg);
    }
    const double complex scale =
        1 / job_free_field(listing->scene->job, site, sweep->carrier.tone.k);
    for (size_t i = 0; i < listing->count; i++)
        listing->gains[i * listing->scene->job->gain_count + column] = listing->shares[i] * scale;
}

static Status add_point(Listing *listing, Vec2 point, Interaction interaction) {
    TRY(RESERVE(listing->points, listing->point_capacity, listing->point_count + 1));
    listing->points[listing->point_count++] =
        (PathPoint){job_point(frame_to_case(&listing->scene->job->frame, point)), interaction};
    return STATUS_OK;
}

static Status add_leg_backwards(Listing *listing, const LegSet *set, const Leg *leg) {
    for (int i = leg->bounce_count; i-- > 0;) {
        const Bounce *bounce = &set->bounces[leg->first_bounce + i];
        TRY(add_point(listing, bounce->point,
                      bounce->passes ? INTERACTION_TRANSMISSION : INTERACTION_REFLECTION));
    }
    if (leg->from == NONE)
        return STATUS_OK;
    return add_point(listing, listing->scene->boundary.edges[leg->from].position,
                     INTERACTION_DIFFRACTION);
}

static Status add_path(Listing *listing, size_t index, Site *site) {
    const Job *job = listing->scene->job;
    const Network *network = &listing->scene->network;
    const Ending *ending = &listing->endings[index];
    listing->point_count = 0;
    TRY(add_leg_backwards(listing, listing->set, ending->last));
    const Leg *first = ending->last;
    double length = first->length;
    for (const Leg *leg = ending->before; leg;
         leg = leg->from == NONE ? NULL : &network->set.legs[network->route[leg->from]]) {
        TRY(add_leg_backwards(listing, &network->set, leg));
        length += leg->length;
        first = leg;
    }
    for (size_t i = 0; i < listing->point_count / 2; i++) {
        const PathPoint point = listing->points[i];
        listing->points[i] = listing->points[listing->point_count - 1 - i];
        listing->points[listing->point_count - 1 - i] = point;
    }
    const PathSpec path = {.delay = length / SPEED_OF_LIGHT,
                           .departure = job_point(first->departure),
                           .arrival = job_point(vec2_scale(ending->last->arrival, -1)),
                           .gains = listing->gains + index * job->gain_count,
                           .points = listing->points,
                           .point_count = listing->point_count};
    return path_list_add(site->paths, &path, job->gain_count);
}

static Status list(Listing *listing, const Sweep *const *sweeps, Site *site) {
    const Job *job = listing->scene->job;
    TRY(find_endings(listing));
    for (size_t g = 0; g < job->gain_count; g++)
        find_gains(listing, sweeps[g], site, g);
    size_t count = 0;
    TRY(job_pick_paths(job, listing->gains, listing->count, &listing->picked, &count));
    for (size_t i = 0; i < count; i++)
        TRY(add_path(listing, listing->picked[i], site));
    return STATUS_OK;
}

Status edges_list_paths(const EdgeScene *scene, const Sweep *const *sweeps, const LegSet *set,
                        Site *site) {
    Listing listing = {.scene = scene, .set = set};
    const Status status = list(&listing, sweeps, site);
    free(listing.endings);
    free(listing.gains);
    free(listing.shares);
    free(listing.picked);
    free(listing.points);
    return status;
}
