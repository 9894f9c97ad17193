#include "fdtd/column.h"

#include <stdlib.h>
#include <string.h>

/* Floats. Columns differ a little in size, and with this much slack they seldom need new memory. */
enum { GRAIN = 8 * BLOCK_ROWS };

Status aligned_floats_zero(AlignedFloats *floats, size_t count) {
    if (count > floats->capacity || !floats->values) {
        const size_t line = BLOCK_ROWS * sizeof(float), capacity = (count / GRAIN + 1) * GRAIN;
        free(floats->values);
        floats->values = aligned_alloc(line, capacity * sizeof(float));
        floats->capacity = floats->values ? capacity : 0;
        if (!floats->values)
            return FAIL_RUN("out of memory for the grid");
    }
    memset(floats->values, 0, count * sizeof(float));
    return STATUS_OK;
}

void column_destroy(Column *column) {
    if (!column)
        return;
    free(column->runs);
    free(column->coefficients.values);
    free(column->values.values);
    free(column->terms);
    free(column->links);
    free(column->drives);
    free(column);
}
