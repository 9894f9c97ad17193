/* How finely a run is recorded, and in what portions it is stepped. */
#ifndef TDWP_PLAN_SAMPLING_H
#define TDWP_PLAN_SAMPLING_H

#include "tdwp/plan/plan.h"

/* A snapshot holds every `column_stride`-th column and `row_stride`-th row. */
typedef struct {
    int columns, rows;
    int column_stride, row_stride, first_row;
} FrameShape;

FrameShape sampling_frame_shape(const Plan *plan);

/* Steps between two samples of a trace. */
int sampling_trace_stride(const Plan *plan);

/* Seconds between two samples of a waveform. */
double sampling_waveform_interval(const Plan *plan);

/* Steps between two looks at signals, checkpoints and progress, for so many active columns. */
int sampling_batch_steps(const Plan *plan, double columns);

#endif
