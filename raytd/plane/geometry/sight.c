/* Gathers the faces in a fan from a tree of boxes, then sweeps across them. A ray is named by its
 * tangent t to the middle of the fan. */
#include "raytd/plane/geometry/sight.h"

#include "common/memory.h"

enum { LEAF_FACES = 4 };

/* Narrower parts of a fan are rounding errors. */
static const double NARROWEST = 1e-14;

typedef struct {
    Vec2 low, high;
} Box;

typedef struct {
    double from, to;
    int face;
    bool from_start, to_end;
} Span;

struct Sight {
    const Boundary *boundary;
    Box *boxes; /* a heap: node i covers a range of faces, and nodes 2i and 2i + 1 its halves */
    Span *spans, *active;
    size_t span_count;
    Glimpse *glimpses;
    /* The fan in hand. */
    const Fan *fan;
    int own_vertex;
    Vec2 forward;
    double half_width;
};

static Box box_around(Box a, Box b) {
    return (Box){{fmin(a.low.x, b.low.x), fmin(a.low.z, b.low.z)},
                 {fmax(a.high.x, b.high.x), fmax(a.high.z, b.high.z)}};
}

static Box build_boxes(Sight *sight, size_t node, size_t first, size_t end) {
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    if (end - first > LEAF_FACES) {
        const size_t middle = (first + end) / 2;
        box = box_around(build_boxes(sight, 2 * node, first, middle),
                         build_boxes(sight, 2 * node + 1, middle, end));
    } else {
        for (size_t f = first; f < end; f++) {
            const Face *face = &sight->boundary->faces[f];
            box = box_around(box_around(box, (Box){face->start, face->start}),
                             (Box){face->end, face->end});
        }
    }
    sight->boxes[node] = box;
    return box;
}

Status sight_create(const Boundary *boundary, Sight **sight) {
    TRY(ALLOCATE(*sight, 1));
    Sight *made = *sight;
    const size_t count = boundary->count;
    made->boundary = boundary;
    if (ALLOCATE(made->boxes, 2 * count + 2) || ALLOCATE(made->spans, count) ||
        ALLOCATE(made->active, count) || ALLOCATE(made->glimpses, 2 * count + 1)) {
        sight_destroy(made);
        *sight = NULL;
        return STATUS_FAILED;
    }
    build_boxes(made, 1, 0, count);
    return STATUS_OK;
}

void sight_destroy(Sight *sight) {
    if (!sight)
        return;
    free(sight->boxes);
    free(sight->spans);
    free(sight->active);
    free(sight->glimpses);
    free(sight);
}

/* Whether the whole box lies to the right of the line through `point`. */
static bool right_of(const Box *box, Vec2 point, Vec2 direction) {
    const Vec2 leftmost = {direction.z > 0 ? box->low.x : box->high.x,
                           direction.x > 0 ? box->high.z : box->low.z};
    return vec2_cross(direction, vec2_sub(leftmost, point)) < 0;
}

static bool misses_fan(const Sight *sight, const Box *box) {
    const Fan *fan = sight->fan;
    if (right_of(box, fan->apex, fan->right) || right_of(box, fan->apex, vec2_scale(fan->left, -1)))
        return true;
    if (fan->window == NONE)
        return false;
    const Face *window = &sight->boundary->faces[fan->window];
    const double beyond = face_height(window, fan->apex) < 0 ? 1 : -1;
    return right_of(box, window->anchor, vec2_scale(window->along, beyond));
}

static Vec2 ray_at(const Sight *sight, double t) {
    return (Vec2){sight->forward.x - t * sight->forward.z, sight->forward.z + t * sight->forward.x};
}

static double tangent_of(const Sight *sight, Vec2 offset) {
    return vec2_cross(sight->forward, offset) / vec2_dot(sight->forward, offset);
}

/* The reciprocal of the distance to a face's line, in lengths of `ray`. */
static double nearness(const Sight *sight, int face, Vec2 ray) {
    const Face *line = &sight->boundary->faces[face];
    return vec2_cross(ray, line->along) / face_height(line, sight->fan->apex);
}

static bool is_hidden_by_rule(const Sight *sight, const Face *face) {
    if (face->start_vertex == sight->own_vertex || face->end_vertex == sight->own_vertex)
        return true;
    if (sight->fan->window == NONE)
        return false;
    const Face *window = &sight->boundary->faces[sight->fan->window];
    return face == window ||
           (face->start_vertex == window->end_vertex && face->end_vertex == window->start_vertex);
}

/* A face that looks at the apex runs anticlockwise, from its start to its end. */
static void add_span(Sight *sight, int index) {
    const Fan *fan = sight->fan;
    const Face *face = &sight->boundary->faces[index];
    if (face_height(face, fan->apex) <= 0 || is_hidden_by_rule(sight, face))
        return;
    const Vec2 start = vec2_sub(face->start, fan->apex), end = vec2_sub(face->end, fan->apex);
    const bool after_right = vec2_cross(fan->right, start) >= 0;
    Span span = {.face = index, .from_start = after_right && vec2_cross(fan->left, start) <= 0};
    if (!span.from_start && (after_right || vec2_cross(fan->right, end) <= 0))
        return;
    if (span.from_start && vec2_dot(sight->forward, start) <= 0)
        return;
    span.to_end = vec2_cross(fan->left, end) <= 0;
    span.from = span.from_start ? tangent_of(sight, start) : -sight->half_width;
    span.to = span.to_end ? tangent_of(sight, end) : sight->half_width;
    if (!(span.to - span.from > NARROWEST))
        return;
    /* Faces do not cross, so one ray tells whether this one lies beyond the window. */
    const Vec2 ray = ray_at(sight, (span.from + span.to) / 2);
    if (fan->window == NONE || nearness(sight, index, ray) < nearness(sight, fan->window, ray))
        sight->spans[sight->span_count++] = span;
}

static void gather(Sight *sight, size_t node, size_t first, size_t end) {
    if (first == end || misses_fan(sight, &sight->boxes[node]))
        return;
    if (end - first > LEAF_FACES) {
        gather(sight, 2 * node, first, (first + end) / 2);
        gather(sight, 2 * node + 1, (first + end) / 2, end);
        return;
    }
    for (size_t f = first; f < end; f++)
        add_span(sight, (int)f);
}

static int by_start(const void *a, const void *b) {
    const Span *p = a, *q = b;
    return p->from != q->from ? (p->from > q->from) - (p->from < q->from) : p->face - q->face;
}

/* The nearest of the active spans between two rays, or NULL. */
static const Span *nearest_span(const Sight *sight, size_t active, double from, double to) {
    const Vec2 ray = ray_at(sight, (from + to) / 2);
    const Span *nearest = NULL;
    double greatest = 0;
    for (size_t i = 0; i < active; i++) {
        const double value = active > 1 ? nearness(sight, sight->active[i].face, ray) : 1;
        if (value > greatest) {
            greatest = value;
            nearest = &sight->active[i];
        }
    }
    return nearest;
}

/* Appends the rays from..to, which end on `span`, and returns the number of glimpses. */
static size_t add_glimpse(Sight *sight, size_t count, const Span *span, double from, double to) {
    const int face = span ? span->face : NONE;
    if (count == 0 || sight->glimpses[count - 1].face != face) {
        sight->glimpses[count] =
            (Glimpse){.right = count ? vec2_unit(ray_at(sight, from)) : sight->fan->right,
                      .face = face,
                      .sees_start = span && span->from_start && span->from >= from - NARROWEST};
        if (count > 0)
            sight->glimpses[count - 1].left = sight->glimpses[count].right;
        count++;
    }
    sight->glimpses[count - 1].left = sight->fan->left;
    sight->glimpses[count - 1].sees_end = span && span->to_end && span->to <= to + NARROWEST;
    return count;
}

size_t sight_look(Sight *sight, const Fan *fan, int own_vertex, const Glimpse **glimpses) {
    sight->fan = fan;
    sight->own_vertex = own_vertex;
    sight->forward = vec2_unit(vec2_add(fan->right, fan->left));
    sight->half_width = tangent_of(sight, fan->left);
    sight->span_count = 0;
    gather(sight, 1, 0, sight->boundary->count);
    qsort(sight->spans, sight->span_count, sizeof *sight->spans, by_start);

    size_t count = 0, next = 0, active = 0;
    double from = -sight->half_width;
    while (sight->half_width - from > NARROWEST) {
        while (next < sight->span_count && sight->spans[next].from <= from + NARROWEST)
            sight->active[active++] = sight->spans[next++];
        double to = next < sight->span_count ? sight->spans[next].from : sight->half_width;
        for (size_t i = active; i-- > 0;) {
            if (sight->active[i].to <= from + NARROWEST)
                sight->active[i] = sight->active[--active];
            else
                to = fmin(to, sight->active[i].to);
        }
        count = add_glimpse(sight, count, nearest_span(sight, active, from, to), from, to);
        from = to;
    }
    *glimpses = sight->glimpses;
    return count;
}
