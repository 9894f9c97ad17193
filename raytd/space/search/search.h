/* Finds every path from one source to any receiver, each exactly once. */
#ifndef RAYTD_SPACE_SEARCH_SEARCH_H
#define RAYTD_SPACE_SEARCH_SEARCH_H

#include "raytd/space/search/hops.h"
#include "raytd/space/search/route_set.h"

/* Fill in the first four members, leave the rest zero, and call search_survey. */
typedef struct {
    const World *world;
    Vec3 source;
    Orders orders;
    bool is_exhaustive;

    TreeSize size; /* estimated */
    Embree *embree;
    ImageTree tree;
    Hops hops;
} Search;

/* One thread's workspace. Start it zeroed. */
typedef struct {
    Sight *sight;
    ImageTree tree;
    SpacePaths paths;
} Seeker;

/* Estimates `size`. A search too large to finish is STATUS_BAD_INPUT, naming what to lower. */
Status search_survey(Search *search);

/* After the survey, about how many pairs of edges double diffraction tries for each receiver. */
double search_count_edge_pairs(const Search *search);

/* After the survey, does the work that serves all receivers. Release also after a failure. */
Status search_prepare(Search *search);
void search_release(Search *search);

/* Leaves the paths in `seeker->paths`, shortest first. With `routes` not NULL, only those are
 * tried. Safe from many threads. */
Status search_find(const Search *search, Seeker *seeker, Vec3 receiver, const RouteSet *routes);
void seeker_release(Seeker *seeker);

#endif
