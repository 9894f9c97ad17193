#include "raytd/plane/geometry/lining.h"

#include "common/constants.h"

WallResponse lining_response(const Lining *lining, FieldKind kind, double sine, double frequency) {
    WallResponse response = {0};
    if (lining->wall)
        response = fresnel_wall(lining->wall->layers, lining->wall->layer_count, lining->reversed,
                                kind, sine, frequency);
    else
        response.reflection = fresnel_reflection(lining->material, kind, sine, frequency);
    if (lining->advance != 0)
        response.reflection *= phasor(-2 * wavenumber(frequency) * lining->advance * sine);
    return response;
}
