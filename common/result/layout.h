/* How a group's receivers are arranged, told from their positions, for integrals and figures. */
#ifndef COMMON_RESULT_LAYOUT_H
#define COMMON_RESULT_LAYOUT_H

#include "common/result/result.h"

typedef enum { AXIS_X, AXIS_Y, AXIS_Z, AXIS_COUNT } Axis;

/* A place of a grid that has no receiver, as where the ground is. */
#define LAYOUT_HOLE SIZE_MAX

/* The receivers are a lattice of `rank` axes: 1 for a line, 2 or 3 for a grid, and 0 for a single
 * receiver or scattered ones. Step i along axes[a] moves strides[a] places in `order`. */
typedef struct {
    int rank;
    Axis axes[AXIS_COUNT];
    size_t counts[AXIS_COUNT], strides[AXIS_COUNT];
    size_t *order; /* [size] receivers' numbers; a line's are sorted along its axis */
    size_t size;
} Layout;

/* Release the layout afterwards, also after a failure. */
Status layout_create(const ResultGroup *group, Layout *layout);
void layout_release(Layout *layout);

/* How many lines run along axes[axis]. */
size_t layout_line_count(const Layout *layout, int axis);

/* The first receiver on such a line, or LAYOUT_HOLE. */
size_t layout_line_start(const Layout *layout, int axis, size_t line);

/* The receiver that is `step` places along it, or LAYOUT_HOLE. */
size_t layout_receiver(const Layout *layout, int axis, size_t line, size_t step);

double axis_coordinate(Vec3 position, Axis axis);

/* "x", "y" or "z". */
const char *axis_name(Axis axis);

#endif
