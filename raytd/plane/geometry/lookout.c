/* Gathers the faces in a fan from a tree of boxes, then sweeps across them. A ray is named by its
 * tangent t to the middle of the fan. */
#include "raytd/plane/geometry/lookout.h"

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

struct Lookout {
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

static Box build_boxes(Lookout *lookout, size_t node, size_t first, size_t end) {
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    if (end - first > LEAF_FACES) {
        const size_t middle = (first + end) / 2;
        box = box_around(build_boxes(lookout, 2 * node, first, middle),
                         build_boxes(lookout, 2 * node + 1, middle, end));
    } else {
        for (size_t f = first; f < end; f++) {
            const Face *face = &lookout->boundary->faces[f];
            box = box_around(box_around(box, (Box){face->start, face->start}),
                             (Box){face->end, face->end});
        }
    }
    lookout->boxes[node] = box;
    return box;
}

Status lookout_create(const Boundary *boundary, Lookout **lookout) {
    TRY(ALLOCATE(*lookout, 1));
    Lookout *made = *lookout;
    const size_t count = boundary->count;
    made->boundary = boundary;
    if (ALLOCATE(made->boxes, 2 * count + 2) || ALLOCATE(made->spans, count) ||
        ALLOCATE(made->active, count) || ALLOCATE(made->glimpses, 2 * count + 1)) {
        lookout_destroy(made);
        *lookout = NULL;
        return STATUS_FAILED;
    }
    build_boxes(made, 1, 0, count);
    return STATUS_OK;
}

void lookout_destroy(Lookout *lookout) {
    if (!lookout)
        return;
    free(lookout->boxes);
    free(lookout->spans);
    free(lookout->active);
    free(lookout->glimpses);
    free(lookout);
}

/* Whether the whole box lies to the right of the line through `point`. */
static bool right_of(const Box *box, Vec2 point, Vec2 direction) {
    const Vec2 leftmost = {direction.z > 0 ? box->low.x : box->high.x,
                           direction.x > 0 ? box->high.z : box->low.z};
    return vec2_cross(direction, vec2_sub(leftmost, point)) < 0;
}

static bool misses_fan(const Lookout *lookout, const Box *box) {
    const Fan *fan = lookout->fan;
    if (right_of(box, fan->apex, fan->right) || right_of(box, fan->apex, vec2_scale(fan->left, -1)))
        return true;
    if (fan->window == NONE)
        return false;
    const Face *window = &lookout->boundary->faces[fan->window];
    const double beyond = face_height(window, fan->apex) < 0 ? 1 : -1;
    return right_of(box, window->anchor, vec2_scale(window->along, beyond));
}

static Vec2 ray_at(const Lookout *lookout, double t) {
    return (Vec2){lookout->forward.x - t * lookout->forward.z,
                  lookout->forward.z + t * lookout->forward.x};
}

static double tangent_of(const Lookout *lookout, Vec2 offset) {
    return vec2_cross(lookout->forward, offset) / vec2_dot(lookout->forward, offset);
}

/* The reciprocal of the distance to a face's line, in lengths of `ray`. */
static double nearness(const Lookout *lookout, int face, Vec2 ray) {
    const Face *line = &lookout->boundary->faces[face];
    return vec2_cross(ray, line->along) / face_height(line, lookout->fan->apex);
}

static bool is_hidden_by_rule(const Lookout *lookout, const Face *face) {
    if (face->start_vertex == lookout->own_vertex || face->end_vertex == lookout->own_vertex)
        return true;
    if (lookout->fan->window == NONE)
        return false;
    const Face *window = &lookout->boundary->faces[lookout->fan->window];
    return face == window ||
           (face->start_vertex == window->end_vertex && face->end_vertex == window->start_vertex);
}

/* A face that looks at the apex runs anticlockwise, from its start to its end. */
static void add_span(Lookout *lookout, int index) {
    const Fan *fan = lookout->fan;
    const Face *face = &lookout->boundary->faces[index];
    if (face_height(face, fan->apex) <= 0 || is_hidden_by_rule(lookout, face))
        return;
    const Vec2 start = vec2_sub(face->start, fan->apex), end = vec2_sub(face->end, fan->apex);
    const bool after_right = vec2_cross(fan->right, start) >= 0;
    Span span = {.face = index, .from_start = after_right && vec2_cross(fan->left, start) <= 0};
    if (!span.from_start && (after_right || vec2_cross(fan->right, end) <= 0))
        return;
    if (span.from_start && vec2_dot(lookout->forward, start) <= 0)
        return;
    span.to_end = vec2_cross(fan->left, end) <= 0;
    span.from = span.from_start ? tangent_of(lookout, start) : -lookout->half_width;
    span.to = span.to_end ? tangent_of(lookout, end) : lookout->half_width;
    if (!(span.to - span.from > NARROWEST))
        return;
    /* Faces do not cross, so one ray tells whether this one lies beyond the window. */
    const Vec2 ray = ray_at(lookout, (span.from + span.to) / 2);
    if (fan->window == NONE || nearness(lookout, index, ray) < nearness(lookout, fan->window, ray))
        lookout->spans[lookout->span_count++] = span;
}

static void gather(Lookout *lookout, size_t node, size_t first, size_t end) {
    if (first == end || misses_fan(lookout, &lookout->boxes[node]))
        return;
    if (end - first > LEAF_FACES) {
        gather(lookout, 2 * node, first, (first + end) / 2);
        gather(lookout, 2 * node + 1, (first + end) / 2, end);
        return;
    }
    for (size_t f = first; f < end; f++)
        add_span(lookout, (int)f);
}

static int by_start(const void *a, const void *b) {
    const Span *p = a, *q = b;
    return p->from != q->from ? (p->from > q->from) - (p->from < q->from) : p->face - q->face;
}

/* The nearest of the active spans between two rays, or NULL. */
static const Span *nearest_span(const Lookout *lookout, size_t active, double from, double to) {
    const Vec2 ray = ray_at(lookout, (from + to) / 2);
    const Span *nearest = NULL;
    double greatest = 0;
    for (size_t i = 0; i < active; i++) {
        const double value = active > 1 ? nearness(lookout, lookout->active[i].face, ray) : 1;
        if (value > greatest) {
            greatest = value;
            nearest = &lookout->active[i];
        }
    }
    return nearest;
}

/* Appends the rays from..to, which end on `span`, and returns the number of glimpses. */
static size_t add_glimpse(Lookout *lookout, size_t count, const Span *span, double from,
                          double to) {
    const int face = span ? span->face : NONE;
    if (count == 0 || lookout->glimpses[count - 1].face != face) {
        lookout->glimpses[count] =
            (Glimpse){.right = count ? vec2_unit(ray_at(lookout, from)) : lookout->fan->right,
                      .face = face,
                      .sees_start = span && span->from_start && span->from >= from - NARROWEST};
        if (count > 0)
            lookout->glimpses[count - 1].left = lookout->glimpses[count].right;
        count++;
    }
    lookout->glimpses[count - 1].left = lookout->fan->left;
    lookout->glimpses[count - 1].sees_end = span && span->to_end && span->to <= to + NARROWEST;
    return count;
}

size_t lookout_scan(Lookout *lookout, const Fan *fan, int own_vertex, const Glimpse **glimpses) {
    lookout->fan = fan;
    lookout->own_vertex = own_vertex;
    lookout->forward = vec2_unit(vec2_add(fan->right, fan->left));
    lookout->half_width = tangent_of(lookout, fan->left);
    lookout->span_count = 0;
    gather(lookout, 1, 0, lookout->boundary->count);
    qsort(lookout->spans, lookout->span_count, sizeof *lookout->spans, by_start);

    size_t count = 0, next = 0, active = 0;
    double from = -lookout->half_width;
    while (lookout->half_width - from > NARROWEST) {
        while (next < lookout->span_count && lookout->spans[next].from <= from + NARROWEST)
            lookout->active[active++] = lookout->spans[next++];
        double to = next < lookout->span_count ? lookout->spans[next].from : lookout->half_width;
        for (size_t i = active; i-- > 0;) {
            if (lookout->active[i].to <= from + NARROWEST)
                lookout->active[i] = lookout->active[--active];
            else
                to = fmin(to, lookout->active[i].to);
        }
        count = add_glimpse(lookout, count, nearest_span(lookout, active, from, to), from, to);
        from = to;
    }
    *glimpses = lookout->glimpses;
    return count;
}
