#include "common/program/footprint.h"

#include "common/channel/channel.h"
#include "common/memory.h"

/* The HDF5 library's code and caches, which a plan has not touched yet. */
static const double WRITER_BYTES = 4e6;

double footprint_peak(const Case *problem, Footprint solver) {
    const double afterwards = channel_bytes(problem, solver.waveform_seconds);
    return memory_peak() + WRITER_BYTES + solver.kept_bytes +
           fmax(solver.working_bytes, afterwards);
}
