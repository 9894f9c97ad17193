/* The ways from one edge to another by one reflection or more. They serve every receiver. */
#ifndef RAYTD_SPACE_SEARCH_HOPS_H
#define RAYTD_SPACE_SEARCH_HOPS_H

#include "raytd/space/search/image_tree.h"

typedef struct {
    int from, to; /* wedges */
    int chain;    /* the planes between them */
} Hop;

typedef struct {
    Hop *hops; /* no two alike */
    size_t count, capacity;
    Image *chains; /* sequences of planes, linked as images are; their points are not used */
    size_t chain_count, chain_capacity;
} Hops;

/* Finds every hop that starts on an edge lit from the source within the reflections left. There
 * may be more that no ray takes. Too many is STATUS_BAD_INPUT. Release them also after a failure.
 */
Status hops_find(Hops *hops, const World *world, const ImageTree *source_tree, Orders orders);

void hops_release(Hops *hops);

#endif
