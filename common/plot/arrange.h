/* Private to common/plot: where a figure's parts go, and the ranges of its axes. */
#ifndef COMMON_PLOT_ARRANGE_H
#define COMMON_PLOT_ARRANGE_H

#include "common/plot/figure_parts.h"

/* Places are in points from the top left corner of the figure. */
typedef struct {
    Span across, down;
    Span x, y, colors;
    double x_step, y_step, color_step; /* between ticks */
    bool has_color_bar;
} Frame;

typedef struct {
    double width, height;
    double title_middle, legend_top;
    size_t legend_columns;
    Frame *frames; /* [panels]; the caller frees it */
} Arrangement;

Status arrange_figure(const Figure *figure, Arrangement *arrangement);

/* Whether the series is the first to show its label. */
bool arrange_is_in_legend(const Figure *figure, const Series *series);

#endif
