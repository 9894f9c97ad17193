/* The responses of the rays in one patch, by what the rays meet. A ray that meets the same things
 * on its way to a receiver nearby is taken to have the same response. */
#ifndef RAYTD_SPACE_RUN_MEMO_H
#define RAYTD_SPACE_RUN_MEMO_H

#include "raytd/space/field/batch.h"
#include "raytd/space/search/route_set.h"

typedef struct {
    uint64_t key;
    Batch *response;  /* NULL in an empty slot */
    double spreading; /* of the ray that it was made for; 0 until the caller has made it */
} MemoEntry;

/* Start it zeroed. */
typedef struct {
    MemoEntry *slots;
    size_t slot_count;
    Batch *batches;
    size_t row_length, row_count, most_rows, batch_capacity;
} Memo;

/* Forgets everything, and makes room for the rays of about `route_count` routes, each with a
 * response of `row_length` batches. */
Status memo_reset(Memo *memo, size_t route_count, size_t row_length);

/* The path's entry, old or new, or NULL if it is new and there is no more room. */
MemoEntry *memo_entry(Memo *memo, const World *world, const SpacePath *path, const Step *steps);

void memo_release(Memo *memo);

#endif
