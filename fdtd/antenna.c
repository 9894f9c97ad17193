#include "fdtd/antenna.h"

#include "common/constants.h"
#include "common/memory.h"

#include <gsl/gsl_linalg.h>

enum {
    FULL_DEGREE = 5,
    LEAST_GOOD_DEGREE = 3,
    JUNCTION_SIGHTS = 16,
    MOST_TERMS = (FULL_DEGREE + 1) * (FULL_DEGREE + 2) / 2,
    MOST_NODES = ANTENNA_WIDTH * ANTENNA_WIDTH,
    LAGRANGE_NODES = FULL_DEGREE + 1
};

static const double FIT_RADIUS = 2.0; /* cells, of the Gaussian that favours near nodes */
static const double LARGEST_GAIN =
    40; /* of the sum of |weights|: more amplifies the mesh's noise */
static const double RIDGE = 1e-13;
static const double ON_SURFACE = 2e-3;    /* cells */
static const double JUNCTION_REACH = 2.5; /* cells */
static const double FORCED_REACH = 3;     /* sigma */

static Status add_weight(Antenna *antenna, int column, int row, double weight) {
    TRY(RESERVE(antenna->nodes, antenna->capacity, antenna->count + 1));
    antenna->nodes[antenna->count++] = (NodeWeight){column, row, weight};
    return STATUS_OK;
}

/* The weights, or their slopes, of nodes 0 .. 5 for the value at `place`. */
static void lagrange_weights(double place, bool slope, double weights[LAGRANGE_NODES]) {
    for (int i = 0; i < LAGRANGE_NODES; i++) {
        double value = 1, derivative = 0;
        for (int j = 0; j < LAGRANGE_NODES; j++)
            if (j != i) {
                derivative = (derivative * (place - j) + value) / (i - j);
                value *= (place - j) / (i - j);
            }
        weights[i] = slope ? derivative : value;
    }
}

/* `count` consecutive indices round `place`, moved to lie within `allowed`. */
static Slice centred(double place, int count, Slice allowed) {
    int first = (int)floor(place) - (count - 1) / 2;
    first = first + count > allowed.end ? allowed.end - count : first;
    first = first < allowed.first ? allowed.first : first;
    return slice_overlap((Slice){first, first + count}, allowed);
}

static Status add_lagrange(Antenna *antenna, Vec2 point, Sense sense, Slice columns, Slice rows,
                           double scale) {
    double along[LAGRANGE_NODES], up[LAGRANGE_NODES];
    lagrange_weights(point.x - columns.first, sense == SENSE_X_SLOPE, along);
    lagrange_weights(point.z - rows.first, sense == SENSE_Z_SLOPE, up);
    for (int i = 0; i < LAGRANGE_NODES; i++)
        for (int k = 0; k < LAGRANGE_NODES; k++)
            TRY(add_weight(antenna, columns.first + i, rows.first + k, scale * along[i] * up[k]));
    return STATUS_OK;
}

/* Powers x^a z^b by rising degree: 1, x, z, xx, xz, ... */
static void fill_terms(Vec2 offset, double terms[MOST_TERMS]) {
    terms[0] = 1;
    for (int degree = 1, next = 1; degree <= FULL_DEGREE; degree++, next += degree) {
        for (int b = 0; b < degree; b++)
            terms[next + b] = terms[next - degree + b] * offset.x / FIT_RADIUS;
        terms[next + degree] = terms[next - 1] * offset.z / FIT_RADIUS;
    }
}

/* Weighted least squares. False if the nodes do not determine a polynomial of that degree well. */
static bool fit_weights(NodeWeight *nodes, size_t count, Vec2 point, Sense sense, int degree) {
    const size_t size = (size_t)((degree + 1) * (degree + 2) / 2);
    double terms[MOST_NODES][MOST_TERMS], favour[MOST_NODES];
    double matrix[MOST_TERMS * MOST_TERMS] = {0}, solution[MOST_TERMS] = {0};
    for (size_t n = 0; n < count; n++) {
        const Vec2 offset = vec2_sub((Vec2){nodes[n].column, nodes[n].row}, point);
        fill_terms(offset, terms[n]);
        favour[n] = exp(-vec2_dot(offset, offset) / (FIT_RADIUS * FIT_RADIUS));
        for (size_t a = 0; a < size; a++)
            for (size_t b = 0; b <= a; b++)
                matrix[a * size + b] += favour[n] * terms[n][a] * terms[n][b];
    }
    for (size_t a = 0; a < size; a++)
        matrix[a * size + a] += RIDGE * (matrix[a * size + a] + matrix[0]);
    solution[sense] = sense == SENSE_VALUE ? 1 : 1 / FIT_RADIUS;
    gsl_matrix_view factor = gsl_matrix_view_array(matrix, size, size);
    gsl_vector_view vector = gsl_vector_view_array(solution, size);
    gsl_linalg_cholesky_decomp1(&factor.matrix);
    gsl_linalg_cholesky_svx(&factor.matrix, &vector.vector);
    double gain = 0, wanted = 0;
    for (size_t n = 0; n < count; n++) {
        nodes[n].weight = 0;
        for (size_t a = 0; a < size; a++)
            nodes[n].weight += favour[n] * terms[n][a] * solution[a];
        gain += fabs(nodes[n].weight);
        wanted += nodes[n].weight * terms[n][sense] * (sense == SENSE_VALUE ? 1 : FIT_RADIUS);
    }
    return gain <= LARGEST_GAIN && fabs(wanted - 1) < 1e-5;
}

static bool is_open_at(const Geometry *geometry, Vec2 point) {
    return geometry->media.items[geometry_medium_at(geometry, point)].kind == MEDIUM_OPEN;
}

/* A point on a surface may lie a little inside its polygon: look from the nearest open place. */
static bool find_viewpoint(const Geometry *geometry, Vec2 point, Vec2 *viewpoint) {
    *viewpoint = (Vec2){point.x, point.z + ON_SURFACE};
    for (int trial = 0; trial < 24 && !is_open_at(geometry, *viewpoint); trial++) {
        const int ring = 1 + trial / 8;
        const double radius = ON_SURFACE * ring * ring, angle = trial * M_PI / 4;
        *viewpoint = vec2_add(point, (Vec2){radius * sin(angle), radius * cos(angle)});
    }
    return is_open_at(geometry, *viewpoint);
}

/* A node on the ground's very surface holds the field there, unless that is a lossy soft one. */
static bool can_see(const Geometry *geometry, Vec2 viewpoint, Vec2 node) {
    double fraction;
    const Edge *edge = geometry_first_crossing(geometry, viewpoint, node, &fraction);
    if (!edge)
        return true;
    const Medium *medium = &geometry->media.items[edge->medium];
    if (!edge->is_ground || (medium->kind == MEDIUM_SOFT && medium->loads) ||
        geometry->media.lattice.boundary == BOUNDARY_STAIRCASE)
        return false;
    node.z += ON_SURFACE;
    return !geometry_first_crossing(geometry, viewpoint, node, &fraction);
}

/* Where two different solids meet, the field's slope is not smooth. */
static bool sees_junction(const Geometry *geometry, Vec2 viewpoint) {
    const Edge *first = NULL;
    for (int i = 0; i < JUNCTION_SIGHTS; i++) {
        const double angle = 2 * M_PI * (i + 0.25) / JUNCTION_SIGHTS;
        const Vec2 end = {viewpoint.x + JUNCTION_REACH * cos(angle),
                          viewpoint.z + JUNCTION_REACH * sin(angle)};
        double fraction;
        const Edge *edge = geometry_first_crossing(geometry, viewpoint, end, &fraction);
        if (edge && first && edge->medium != first->medium)
            return true;
        first = first ? first : edge;
    }
    return false;
}

static Status add_fitted(Antenna *antenna, const Geometry *geometry, Vec2 point, Vec2 viewpoint,
                         Sense sense, Slice allowed, double scale) {
    /* The box leans away from whatever blocks the view. */
    Vec2 center = point;
    for (int i = 0; i < 4; i++) {
        const Vec2 way = {i < 2 ? 2 * i - 1 : 0, i < 2 ? 0 : 2 * i - 5};
        double fraction;
        const double half = ANTENNA_WIDTH / 2.0;
        geometry_first_crossing(geometry, viewpoint, vec2_add(viewpoint, vec2_scale(way, half)),
                                &fraction);
        center = vec2_sub(center, vec2_scale(way, fmax(0, half * (1 - fraction) - 1)));
    }
    const Slice columns = centred(center.x, ANTENNA_WIDTH, allowed);
    const Slice rows = centred(center.z, ANTENNA_WIDTH, (Slice){0, geometry->media.lattice.rows});
    NodeWeight nodes[MOST_NODES];
    size_t count = 0;
    for (int column = columns.first; column < columns.end; column++)
        for (int row = rows.first; row < rows.end; row++)
            if (can_see(geometry, viewpoint, (Vec2){column, row}))
                nodes[count++] = (NodeWeight){column, row, 0};
    const int least = sense == SENSE_VALUE ? 0 : 1;
    int degree = count > 0 ? FULL_DEGREE : -1;
    while (degree >= least && !fit_weights(nodes, count, point, sense, degree))
        degree--;
    antenna->cramped |=
        degree < LEAST_GOOD_DEGREE || (sense != SENSE_VALUE && sees_junction(geometry, viewpoint));
    for (size_t n = 0; n < count && degree >= least; n++)
        TRY(add_weight(antenna, nodes[n].column, nodes[n].row, scale * nodes[n].weight));
    return STATUS_OK;
}

static Status add_point(Antenna *antenna, const Geometry *geometry, Vec2 point, Sense sense,
                        Slice allowed, double scale) {
    Vec2 viewpoint;
    if (!find_viewpoint(geometry, point, &viewpoint))
        return STATUS_OK;
    const Slice columns = centred(point.x, LAGRANGE_NODES, allowed);
    const Slice rows = centred(point.z, LAGRANGE_NODES, (Slice){0, geometry->media.lattice.rows});
    if (slice_length(columns) == LAGRANGE_NODES &&
        !geometry_touches(geometry, (Vec2){columns.first, rows.first},
                          (Vec2){columns.end - 1, rows.end - 1}))
        return add_lagrange(antenna, point, sense, columns, rows, scale);
    return add_fitted(antenna, geometry, point, viewpoint, sense, allowed, scale);
}

/* Two-point Gauss panels, each ending where the line of the source meets a surface. */
static Status add_spread(Antenna *antenna, const Geometry *geometry, Vec2 center, double sigma,
                         Sense sense, Slice allowed) {
    const Slice rows = lattice_scene_rows(&geometry->media.lattice);
    const double panel = fmin(0.5, sigma / 2),
                 top = fmin(rows.end, center.z + SPREAD_REACH * sigma);
    double low = fmax(rows.first, center.z - SPREAD_REACH * sigma);
    while (low < top) {
        double fraction;
        const Vec2 start = {center.x, low + 1e-6 * panel};
        geometry_first_crossing(geometry, start, (Vec2){center.x, low + panel}, &fraction);
        const double length = panel * fmax(fraction, 1e-3);
        for (int i = -1; i <= 1; i += 2) {
            const Vec2 point = {center.x, low + length / 2 * (1 + i / sqrt(3))};
            const double density =
                exp(-pow((point.z - center.z) / sigma, 2) / 2) / (sigma * sqrt(2 * M_PI));
            if (is_open_at(geometry, point))
                TRY(add_point(antenna, geometry, point, sense, allowed, density * length / 2));
        }
        low += length;
    }
    return STATUS_OK;
}

static int compare_nodes(const void *one, const void *other) {
    const NodeWeight *a = one, *b = other;
    if (a->column != b->column || a->row != b->row)
        return a->column != b->column ? a->column - b->column : a->row - b->row;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

static void merge_nodes(Antenna *antenna) {
    if (antenna->count == 0)
        return;
    qsort(antenna->nodes, antenna->count, sizeof *antenna->nodes, compare_nodes);
    NodeWeight *last = antenna->nodes;
    for (const NodeWeight *node = last + 1; node < antenna->nodes + antenna->count; node++)
        if (node->column == last->column && node->row == last->row)
            last->weight += node->weight;
        else
            *++last = *node;
    antenna->count = (size_t)(last + 1 - antenna->nodes);
}

static void begin_antenna(Antenna *antenna, const Geometry *geometry, Vec2 point) {
    Vec2 viewpoint;
    antenna->count = 0;
    antenna->cramped = false;
    antenna->medium = find_viewpoint(geometry, point, &viewpoint)
                          ? geometry_medium_at(geometry, viewpoint)
                          : MEDIUM_AIR;
}

Status antenna_place(Antenna *antenna, const Geometry *geometry, Vec2 point, double sigma,
                     Sense sense, Slice columns) {
    begin_antenna(antenna, geometry, point);
    if (sigma == 0)
        return add_point(antenna, geometry, point, sense, columns, 1);
    TRY(add_spread(antenna, geometry, point, sigma, sense, columns));
    merge_nodes(antenna);
    return STATUS_OK;
}

Status antenna_place_forced(Antenna *antenna, const Geometry *geometry, Vec2 point, double sigma) {
    begin_antenna(antenna, geometry, point);
    const int column = (int)lround(point.x), reach = (int)(FORCED_REACH * sigma);
    const Slice rows =
        slice_overlap(slice_widened((Slice){(int)lround(point.z), (int)lround(point.z) + 1}, reach),
                      lattice_scene_rows(&geometry->media.lattice));
    for (int row = rows.first; row < rows.end; row++)
        if (is_open_at(geometry, (Vec2){column, row}))
            TRY(add_weight(antenna, column, row,
                           reach ? exp(-pow((row - point.z) / sigma, 2) / 2) : 1));
    return STATUS_OK;
}
