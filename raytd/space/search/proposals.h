/* The two ways of proposing routes to one receiver. Each route is proposed once. */
#ifndef RAYTD_SPACE_SEARCH_PROPOSALS_H
#define RAYTD_SPACE_SEARCH_PROPOSALS_H

#include "raytd/space/search/hops.h"

/* Every sequence of planes and wedges within the link's orders. */
Status propose_every_route(const Link *link);

/* How many those are. */
double propose_count_every_route(const World *world, Orders orders);

/* Routes without diffraction: the images whose beams hold the receiver. */
Status propose_from_images(const Link *link, const ImageTree *source);

/* Routes with diffraction: the trees of the two antennas meet on an edge, or on two. */
Status propose_from_edges(const Link *link, const ImageTree *source, const Hops *hops,
                          const ImageTree *receiver);

#endif
