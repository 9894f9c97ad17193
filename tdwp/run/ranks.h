/* One grid across MPI ranks. Each owns a stretch of the columns that are in use, which moves with
 * a sliding window. Before a batch of steps it fetches a halo as wide as the batch is long, and
 * then steps that too, on a shrinking front: so there is one exchange per batch, and every column
 * gets the same arithmetic as on one rank. */
#ifndef TDWP_RUN_RANKS_H
#define TDWP_RUN_RANKS_H

#include "fdtd/grid.h"

/* A rank's part of the columns in use. */
Slice ranks_share(Slice columns, int rank);

/* Makes the grid hold this rank's share of `next`, and `halo` columns more on each side. Their
 * state comes from whoever had them in its share of `last`. Collective. */
Status ranks_redistribute(Grid *grid, Slice last, Slice next, int halo);

/* The state of consecutive held columns, end to end. */
size_t ranks_packed_size(const Grid *grid, Slice columns);
void ranks_pack(const Grid *grid, Slice columns, float *values);
void ranks_unpack(Grid *grid, Slice columns, const float *values);

#endif
