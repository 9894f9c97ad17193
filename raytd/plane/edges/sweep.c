#include "raytd/plane/edges/sweep.h"

#include "common/constants.h"
#include "common/interrupt.h"
#include "common/memory.h"
#include "raytd/plane/edges/gmres.h"

#include <string.h>

/* An edge radiates again once a leg into it has changed by this part of the strongest. */
static const double SETTLED = 1e-3;

/* Pairs of passes, to the right and back. Rays that are still going to and fro after these, as
 * between steep conductors, are summed by GMRES, which does not need them to die out one by one. */
enum { PLAIN_ROUNDS = 4 };

/* Its tolerance, the memory for its vectors, and the pairs of legs that all its steps may visit. */
static const double ECHO_TOLERANCE = 3e-4, ECHO_BYTES = 3e8, ECHO_PAIRS = 4e7;

/* The least that walls and lossy bodies may leave of a diffracted ray. */
static const double WEAKEST_PAIR = 0.05;

/* Fewer pairs of legs at one edge are not worth sharing among threads. */
enum { PARALLEL_PAIRS = 200 };

typedef enum { RIGHTWARDS, LEFTWARDS, ANY_WAY } Heading;

typedef struct {
    Sweep *sweep;
    double *next; /* [leg, width] for a sweep by orders; else [most legs out of an edge, width] */
    double *changes; /* [edge, 2] the greatest change coming in since it last radiated that way */
} Relay;

bool sweep_joins(const Leg *in, const Leg *out) {
    return in->strength * out->strength >= WEAKEST_PAIR;
}

static double *field_of(const Sweep *sweep, size_t leg) {
    return sweep->fields + leg * sweep->carrier.width;
}

static void diffract_leg(const Sweep *sweep, size_t index, const Leg *out, const LegFilter *filter,
                         double *sources) {
    const Leg *in = &sweep->network->set.legs[index];
    if (sweep->powers[index] > 0 && sweep_joins(in, out))
        sweep->carrier.diffract(&sweep->carrier, &sweep->network->boundary->edges[in->to],
                                &(Meeting){&in->end, in->length, &sweep->ends[index]},
                                field_of(sweep, index),
                                &(Meeting){&out->start, out->length, &filter->start}, sources);
}

/* The field at the end of a leg, from the present fields on the legs into its start. */
static void compute_leg(const Sweep *sweep, size_t index, double *field, LegEnd *end) {
    const Network *network = sweep->network;
    const Carrier *carrier = &sweep->carrier;
    const Leg *leg = &network->set.legs[index];
    LegFilter filter;
    leg_filter(&carrier->tone, &network->set, leg, carrier->per_wave, &filter);
    if (sweep->powers[index] == 0) /* else it is known, and another thread may be reading it */
        *end = filter.end;
    memset(field, 0, carrier->width * sizeof *field);
    if (leg->from == NONE) {
        carrier->antenna(carrier, &filter, false, field);
        return;
    }
    double sources[MOST_FIELD_WIDTH];
    memset(sources, 0, carrier->width * sizeof *sources);
    const LegIndex *incoming = &network->incoming;
    for (size_t i = incoming->first[leg->from]; i < incoming->first[leg->from + 1]; i++)
        diffract_leg(sweep, incoming->index[i], leg, &filter, sources);
    carrier->travel(carrier, &filter, sources, field);
}

static void commit(Relay *relay, size_t leg, const double *field) {
    Sweep *sweep = relay->sweep;
    double *stored = field_of(sweep, leg), power = 0, change = 0;
    for (size_t i = 0; i < sweep->carrier.width; i++) {
        power += field[i] * field[i];
        change += (field[i] - stored[i]) * (field[i] - stored[i]);
        stored[i] = field[i];
    }
    sweep->powers[leg] = power;
    double *changes = relay->changes + 2 * sweep->network->set.legs[leg].to;
    changes[RIGHTWARDS] = fmax(changes[RIGHTWARDS], change);
    changes[LEFTWARDS] = fmax(changes[LEFTWARDS], change);
}

static void launch(Relay *relay) {
    Sweep *sweep = relay->sweep;
    const LegSet *set = &sweep->network->set;
    for (size_t l = 0; l < set->count; l++)
        if (set->legs[l].from == NONE) {
            compute_leg(sweep, l, relay->next, &sweep->ends[l]);
            commit(relay, l, relay->next);
        }
}

static bool heads(const Network *network, size_t index, Heading heading) {
    const Leg *leg = &network->set.legs[index];
    const Edge *edges = network->boundary->edges;
    return heading == ANY_WAY ||
           (edges[leg->to].position.x > edges[leg->from].position.x) == (heading == RIGHTWARDS);
}

/* Renews those of `legs` that head one way, all from the fields as they were before. */
static void renew(Relay *relay, const size_t *legs, size_t count, Heading heading, bool shared) {
    Sweep *sweep = relay->sweep;
    const size_t width = sweep->carrier.width;
#pragma omp parallel for schedule(dynamic) if (shared)
    for (size_t i = 0; i < count; i++)
        if (heads(sweep->network, legs[i], heading) && !interrupt_signal())
            compute_leg(sweep, legs[i], relay->next + i * width, &sweep->ends[legs[i]]);
    for (size_t i = 0; i < count; i++)
        if (heads(sweep->network, legs[i], heading))
            commit(relay, legs[i], relay->next + i * width);
}

static double strongest_into(const Sweep *sweep, int edge) {
    const LegIndex *incoming = &sweep->network->incoming;
    double power = 0;
    for (size_t i = incoming->first[edge]; i < incoming->first[edge + 1]; i++)
        power = fmax(power, sweep->powers[incoming->index[i]]);
    return power;
}

/* Visits the edges in order, so that one pass carries every ray that keeps its heading. Returns
 * whether any edge had something new to radiate. */
static bool pass(Relay *relay, Heading heading, bool every_edge) {
    const Network *network = relay->sweep->network;
    const size_t edges = network->boundary->count;
    bool radiated = false;
    for (size_t i = 0; i < edges && !interrupt_signal(); i++) {
        const int edge = network->order[heading == RIGHTWARDS ? i : edges - 1 - i];
        double *change = &relay->changes[2 * edge + heading];
        if (!every_edge &&
            (*change == 0 || *change <= SETTLED * SETTLED * strongest_into(relay->sweep, edge)))
            continue;
        *change = 0;
        radiated = true;
        const size_t first = network->outgoing.first[edge];
        const size_t count = network->outgoing.first[edge + 1] - first;
        const size_t incoming = network->incoming.first[edge + 1] - network->incoming.first[edge];
        renew(relay, network->outgoing.index + first, count, heading,
              count * incoming >= PARALLEL_PAIRS);
    }
    return radiated;
}

static bool round_trip(Relay *relay, bool every_edge) {
    const bool rightwards = pass(relay, RIGHTWARDS, every_edge);
    return pass(relay, LEFTWARDS, every_edge) || rightwards;
}

/* The fields on the legs between edges, as one vector. Those from the source count as zero. */
static void pack(const Sweep *sweep, double complex *vector) {
    const size_t row = sweep->carrier.row, count = sweep->carrier.width / 2;
    for (size_t l = 0; l < sweep->network->set.count; l++)
        for (size_t i = 0; i < count; i++) {
            const double *real = field_of(sweep, l) + i + i / row * row;
            *vector++ = sweep->network->set.legs[l].from == NONE ? 0 : CMPLX(real[0], real[row]);
        }
}

static void unpack(Relay *relay, const double complex *vector) {
    const size_t row = relay->sweep->carrier.row, count = relay->sweep->carrier.width / 2;
    for (size_t l = 0; l < relay->sweep->network->set.count; l++) {
        for (size_t i = 0; i < count; i++, vector++) {
            relay->next[i + i / row * row] = creal(*vector);
            relay->next[i + i / row * row + row] = cimag(*vector);
        }
        commit(relay, l, relay->next);
    }
}

static Status echo(void *context, const double complex *in, double complex *out) {
    Relay *relay = context;
    unpack(relay, in);
    round_trip(relay, true);
    pack(relay->sweep, out);
    return interrupt_signal() ? STATUS_INTERRUPTED : STATUS_OK;
}

/* If GMRES fails too, what is left are the rays that turn back at most once. */
static Status sum_echoes(Relay *relay, double complex *vector, size_t size) {
    unpack(relay, vector);
    launch(relay);
    round_trip(relay, true);
    pack(relay->sweep, vector);
    const FixedPoint echoes = {
        .size = size,
        .most_steps = (int)fmin(fmin(GMRES_MOST_STEPS, ECHO_PAIRS / relay->sweep->network->pairs),
                                ECHO_BYTES / (size * sizeof *vector)),
        .tolerance = ECHO_TOLERANCE,
        .apply = echo,
        .context = relay};
    TRY(gmres_solve(&echoes, vector, &relay->sweep->settled));
    unpack(relay, vector);
    launch(relay);
    return STATUS_OK;
}

static Status sweep_until_settled(Relay *relay) {
    for (int round = 0; round < PLAIN_ROUNDS; round++)
        if (!round_trip(relay, false))
            return STATUS_OK;
    const size_t size = relay->sweep->network->set.count * relay->sweep->carrier.width / 2;
    double complex *vector = NULL;
    TRY(ALLOCATE(vector, size));
    const Status status = sum_echoes(relay, vector, size);
    free(vector);
    return status;
}

static Status relay_fields(Relay *relay, int diffractions) {
    Sweep *sweep = relay->sweep;
    const LegIndex *outgoing = &sweep->network->outgoing;
    const size_t edges = sweep->network->boundary->count;
    size_t batch = diffractions > 1 ? outgoing->first[edges] : 0;
    for (size_t e = 0; e < edges; e++)
        if (outgoing->first[e + 1] - outgoing->first[e] > batch)
            batch = outgoing->first[e + 1] - outgoing->first[e];
    TRY(ALLOCATE(relay->next, (batch + 1) * sweep->carrier.width));
    TRY(ALLOCATE(relay->changes, 2 * edges));
    launch(relay);
    if (diffractions == RAY_LIMIT_AUTO)
        TRY(sweep_until_settled(relay));
    for (int order = 2; order <= diffractions && !interrupt_signal(); order++)
        renew(relay, outgoing->index, batch, ANY_WAY, true);
    return interrupt_signal() ? STATUS_INTERRUPTED : STATUS_OK;
}

Status sweep_run(const Network *network, Carrier carrier, int diffractions, Sweep *sweep) {
    *sweep = (Sweep){.network = network, .carrier = carrier, .settled = true};
    TRY(ALLOCATE(sweep->fields, network->set.count * carrier.width));
    TRY(ALLOCATE(sweep->powers, network->set.count));
    TRY(ALLOCATE(sweep->ends, network->set.count));
    Relay relay = {.sweep = sweep};
    const Status status = relay_fields(&relay, diffractions);
    free(relay.next);
    free(relay.changes);
    return status;
}

void sweep_release(Sweep *sweep) {
    free(sweep->fields);
    free(sweep->powers);
    free(sweep->ends);
    *sweep = (Sweep){0};
}

double sweep_bytes(const Network *network, const Carrier *carrier) {
    return sizeof(Sweep) +
           (double)network->set.count * ((carrier->width + 1) * sizeof(double) + sizeof(LegEnd));
}

double complex sweep_receive(const Sweep *sweep, const LegSet *set, const Leg *leg,
                             double complex *shares) {
    const Carrier *carrier = &sweep->carrier;
    LegFilter filter;
    leg_filter(&carrier->tone, set, leg, carrier->per_wave || leg->from == NONE, &filter);
    if (leg->from == NONE)
        return filter_whole_ray(&filter);
    double sources[MOST_FIELD_WIDTH], probe[MOST_FIELD_WIDTH];
    memset(sources, 0, carrier->width * sizeof *sources);
    memset(probe, 0, carrier->width * sizeof *probe);
    carrier->antenna(carrier, &filter, true, probe);
    const LegIndex *incoming = &sweep->network->incoming;
    const size_t first = incoming->first[leg->from], count = incoming->first[leg->from + 1] - first;
    double complex so_far = 0;
    for (size_t i = 0; i < count; i++) {
        diffract_leg(sweep, incoming->index[first + i], leg, &filter, sources);
        if (shares || i + 1 == count) {
            const double complex sum = carrier->receive(carrier, &filter, sources, probe);
            if (shares)
                shares[i] = sum - so_far;
            so_far = sum;
        }
    }
    return so_far;
}
