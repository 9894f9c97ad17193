#include "common/result/layout.h"

#include "common/memory.h"

#include <string.h>

static const double SAME_PLACE = 1e-9; /* m */

double axis_coordinate(Vec3 position, Axis axis) {
    return axis == AXIS_X ? position.x : axis == AXIS_Y ? position.y : position.z;
}

const char *axis_name(Axis axis) {
    return axis == AXIS_X ? "x" : axis == AXIS_Y ? "y" : "z";
}

static double step_along(const ResultGroup *group, size_t from, size_t to, Axis axis) {
    const double step =
        axis_coordinate(vec3_sub(group->positions[to], group->positions[from]), axis);
    return fabs(step) > SAME_PLACE ? step : 0;
}

/* How many receivers from the first share its x, and also its y if `last` is AXIS_Y. */
static size_t first_run(const ResultGroup *group, Axis last) {
    size_t n = 1;
    while (n < group->count && step_along(group, 0, n, AXIS_X) == 0 &&
           step_along(group, 0, n, last) == 0)
        n++;
    return n;
}

/* Each step of the lattice goes one way along its axis, and keeps the axes before it. Heights are
 * otherwise free, since a grid may follow the ground. */
static bool is_lattice(const ResultGroup *group, const size_t shape[AXIS_COUNT]) {
    if (shape[0] * shape[1] * shape[2] != group->count)
        return false;
    const size_t strides[] = {shape[1] * shape[2], shape[2], 1};
    for (Axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        for (size_t n = 0; n < group->count; n++) {
            if (n / strides[axis] % shape[axis] == 0)
                continue;
            const size_t before = n - strides[axis];
            if (step_along(group, before, n, axis) * step_along(group, 0, strides[axis], axis) <= 0)
                return false;
            for (Axis kept = AXIS_X; kept < AXIS_Z; kept++)
                if (kept != axis && step_along(group, before, n, kept) != 0)
                    return false;
        }
    return true;
}

static bool find_grid(const ResultGroup *group, Layout *layout) {
    const size_t column = first_run(group, AXIS_Y), plane = first_run(group, AXIS_X);
    const size_t shape[] = {group->count / plane, plane / column, column};
    if ((shape[0] > 1) + (shape[1] > 1) + (shape[2] > 1) < 2 || !is_lattice(group, shape))
        return false;
    const size_t strides[] = {plane, column, 1};
    for (Axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (shape[axis] > 1) {
            layout->axes[layout->rank] = axis;
            layout->counts[layout->rank] = shape[axis];
            layout->strides[layout->rank++] = strides[axis];
        }
    return true;
}

static double extent_along(const ResultGroup *group, Axis axis) {
    double low = 0, high = 0;
    for (size_t n = 1; n < group->count; n++) {
        low = fmin(low, step_along(group, 0, n, axis));
        high = fmax(high, step_along(group, 0, n, axis));
    }
    return high - low;
}

static bool advances_along(const ResultGroup *group, Axis axis) {
    for (size_t n = 1; n < group->count; n++)
        if (step_along(group, n - 1, n, axis) * step_along(group, 0, 1, axis) <= 0)
            return false;
    return true;
}

typedef struct {
    const ResultGroup *group;
    Axis axis;
} Sorting;

static int by_coordinate(const void *first, const void *second, void *data) {
    const Sorting *sorting = data;
    const double a =
        axis_coordinate(sorting->group->positions[*(const size_t *)first], sorting->axis);
    const double b =
        axis_coordinate(sorting->group->positions[*(const size_t *)second], sorting->axis);
    return (a > b) - (a < b);
}

/* A line advances steadily along its longest such axis, or lies along an axis in any order. */
static void find_line(const ResultGroup *group, Layout *layout) {
    const double extents[] = {extent_along(group, AXIS_X), extent_along(group, AXIS_Y),
                              extent_along(group, AXIS_Z)};
    double longest = 0;
    for (Axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        const bool alone = extents[axis] == extents[0] + extents[1] + extents[2];
        if (extents[axis] > longest && (alone || advances_along(group, axis))) {
            longest = extents[axis];
            layout->axes[0] = axis;
        }
    }
    if (longest == 0)
        return;
    layout->rank = 1;
    layout->counts[0] = group->count;
    layout->strides[0] = 1;
    qsort_r(layout->order, group->count, sizeof(size_t), by_coordinate,
            &(Sorting){group, layout->axes[0]});
}

Status layout_create(const ResultGroup *group, Layout *layout) {
    *layout = (Layout){0};
    TRY(ALLOCATE(layout->order, group->count));
    for (size_t n = 0; n < group->count; n++)
        layout->order[n] = n;
    if (group->count > 1 && !find_grid(group, layout))
        find_line(group, layout);
    return STATUS_OK;
}

size_t layout_receiver(const Layout *layout, int axis, size_t line, size_t step) {
    const size_t stride = layout->strides[axis];
    return layout->order[(line / stride * layout->counts[axis] + step) * stride + line % stride];
}

void layout_release(Layout *layout) {
    free(layout->order);
    *layout = (Layout){0};
}
