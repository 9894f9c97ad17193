/* Small 2D scenes for the tests of raytd. Each needs PLANE_LINK, or its own source and receivers.
 */
#ifndef TESTS_SUPPORT_PLANE_CASES_H
#define TESTS_SUPPORT_PLANE_CASES_H

#define PLANE_LINK                                                                                 \
    "[source]\nposition = 0 4\n[receivers mast]\nfrom = 70 0.7\nto = 70 16\ncount = 12\n"          \
    "[output]\nfrequencies = 200 MHz\nwaveforms = no\n"                                            \
    "[material soil]\npermittivity = 15\nconductivity = 0.1\n"                                     \
    "[material brick]\npermittivity = 4\nconductivity = 0.02\n"
#define PLANE_FLAT "[ground]\nmaterial = pec\n"
#define PLANE_ROLLING PLANE_FLAT "points = 8 0, 16 2, 25 6, 33 4.5, 41 1.5, 50 3, 61 0\n"
#define PLANE_CLIFFS PLANE_FLAT "points = -14 9, -9 0, 25 0, 25 7, 36 7, 36 -3, 47 -3, 53 0\n"
#define PLANE_HILLS                                                                                \
    PLANE_FLAT "[hill a]\ncenter = 19\nhalf_width = 8\nheight = 2.6\n"                             \
               "[hill b]\ncenter = 50\nhalf_width = 9\nheight = 3\n"
#define PLANE_CYLINDERS                                                                            \
    "[circle a]\ncenter = 22 2\nradius = 3\n[circle b]\ncenter = 46 2\nradius = 3\n"
#define PLANE_SQUARE "[polygon block]\npoints = 30 0, 36 0, 36 6, 30 6\n"
#define PLANE_WALL "[wall w]\nfrom = 30 -200\nto = 30 200\nlayers = brick 0.1, soil 0.03\n"

#endif
