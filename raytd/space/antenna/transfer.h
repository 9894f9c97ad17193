/* An antenna's measured transfer function, from a table of frequency and complex value. */
#ifndef RAYTD_SPACE_ANTENNA_TRANSFER_H
#define RAYTD_SPACE_ANTENNA_TRANSFER_H

#include "common/text/table.h"

#include <complex.h>

typedef struct {
    double frequency, magnitude, phase; /* the phase is unwrapped, and without `delay` */
} TransferPoint;

/* With no points it is 1 everywhere. */
typedef struct {
    TransferPoint *points;
    size_t count;
    double delay; /* s, the mean group delay */
} Transfer;

/* The columns are the frequency, then real and imaginary parts, or a magnitude (linear or in dB)
 * and optionally a phase in degrees. Release the transfer also after a failure. */
Status transfer_from_table(const Table *table, Transfer *transfer);
void transfer_release(Transfer *transfer);

/* Without the delay; 0 outside the table's band. */
double complex transfer_value(const Transfer *transfer, double frequency);

#endif
