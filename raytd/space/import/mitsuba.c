/* Mitsuba scenes as Sionna RT uses them: shapes that name a mesh file and a material. */
#include "raytd/space/import/xml.h"

#include "common/memory.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <string.h>

enum { MATRIX_SIZE = 16 };

/* Reads numbers separated by blanks or commas; returns how many, or -1 if there is more. */
static int scan_numbers(const char *text, double *values, int most) {
    int count = 0;
    for (text += strspn(text, " ,"); *text; text += strspn(text, " ,"))
        if (count == most || !(text = number_scan(text, &values[count++])))
            return -1;
    return count;
}

/* An attribute that is not there leaves `value` as it is. */
static Status read_number(const Import *import, const XmlNode *node, const char *name,
                          double *value) {
    const char *text = xml_attribute(node, name);
    if (scan_numbers(text, value, 1) < 0)
        return XML_REFUSE(import, node, "%s is '%s'; expected a number", name, text);
    return STATUS_OK;
}

static Status read_vector(const Import *import, const XmlNode *node, double absent, Vec3 *vector) {
    double values[] = {absent, absent, absent};
    const int count = scan_numbers(xml_attribute(node, "value"), values, 3);
    if (count < 0 || count == 2)
        return XML_REFUSE(import, node, "value is '%s'; expected one number or three",
                          xml_attribute(node, "value"));
    *vector = (Vec3){values[0], values[count == 1 ? 0 : 1], values[count == 1 ? 0 : 2]};
    TRY(read_number(import, node, "x", &vector->x));
    TRY(read_number(import, node, "y", &vector->y));
    return read_number(import, node, "z", &vector->z);
}

static Status read_move(const Import *import, const XmlNode *node, Placement *move) {
    if (strcmp(node->name, "matrix") == 0) {
        double values[MATRIX_SIZE];
        if (scan_numbers(xml_attribute(node, "value"), values, MATRIX_SIZE) != MATRIX_SIZE)
            return XML_REFUSE(import, node, "a matrix needs %d numbers", MATRIX_SIZE);
        memcpy(move->at, values, sizeof move->at);
        return STATUS_OK;
    }
    const bool is_scale = strcmp(node->name, "scale") == 0;
    Vec3 vector;
    double angle = 0;
    TRY(read_vector(import, node, is_scale ? 1 : 0, &vector));
    TRY(read_number(import, node, "angle", &angle));
    if (is_scale)
        *move = (Placement){{{vector.x, 0, 0, 0}, {0, vector.y, 0, 0}, {0, 0, vector.z, 0}}};
    else if (strcmp(node->name, "translate") == 0)
        *move = placement_shift(vector);
    else if (strcmp(node->name, "rotate") == 0 && vec3_length(vector) > 0)
        *move = placement_turn(vector, angle);
    else
        return XML_REFUSE(import, node,
                          "<%s> cannot place a shape; use translate, rotate about an "
                          "axis, scale or matrix",
                          node->name);
    return STATUS_OK;
}

static Status read_placement(const Import *import, const XmlNode *shape, Placement *placement) {
    *placement = PLACEMENT_AS_IS;
    const XmlNode *transform = xml_find(shape->first_child, "transform");
    for (const XmlNode *node = transform ? transform->first_child : NULL; node; node = node->next) {
        Placement move;
        TRY(read_move(import, node, &move));
        *placement = placement_after(move, *placement);
    }
    return STATUS_OK;
}

static Status read_property(const Import *import, const XmlNode *bsdf, const char *name,
                            double least, double *value) {
    const XmlNode *property = xml_child_with(bsdf, "float", "name", name);
    if (!property)
        return STATUS_OK;
    TRY(read_number(import, property, "value", value));
    if (*value < least)
        return XML_REFUSE(import, property, "%s is %g; it must be at least %g", name, *value,
                          least);
    return STATUS_OK;
}

static Status read_fabric(Import *import, const XmlNode *root, const XmlNode *shape, int *fabric) {
    const XmlNode *bsdf = xml_find(shape->first_child, "bsdf");
    const char *label = "";
    XML_EACH(reference, shape, "ref") {
        if (bsdf)
            break;
        label = xml_attribute(reference, "id");
        bsdf = xml_child_with(root, "bsdf", "id", label);
    }
    if (!bsdf)
        return import_fabric(import, label, NULL, 0, fabric);
    const XmlNode *type = xml_child_with(bsdf, "string", "name", "type");
    label = type ? xml_attribute(type, "value") : xml_attribute(bsdf, "id");
    double thickness = 0;
    Material own = {.kind = MATERIAL_DIELECTRIC, .permittivity = 1};
    snprintf(own.name, sizeof own.name, "%s", label);
    TRY(read_property(import, bsdf, "thickness", 0, &thickness));
    TRY(read_property(import, bsdf, "relative_permittivity", 1, &own.permittivity));
    TRY(read_property(import, bsdf, "conductivity", 0, &own.conductivity));
    const bool has_constants = own.permittivity > 1 || own.conductivity > 0;
    char unique[MATERIAL_NAME_SIZE];
    snprintf(unique, sizeof unique, "material at line %zu", bsdf->line);
    return import_fabric(import, has_constants && !*label ? unique : label,
                         has_constants ? &own : NULL, thickness, fabric);
}

/* Mitsuba's rectangle spans -1 to 1 in x and y, and its cube also in z. */
static Status add_square(Import *import, const Placement *placement, int axis, double height,
                         int fabric) {
    Vec3 corners[5];
    for (int i = 0; i < 5; i++) {
        double point[3];
        point[axis] = height;
        point[(axis + 1) % 3] = i == 1 || i == 2 ? 1 : -1;
        point[(axis + 2) % 3] = i == 2 || i == 3 ? 1 : -1;
        corners[i] = (Vec3){point[0], point[1], point[2]};
    }
    TRY(import_triangle(import, placement, corners, fabric));
    return import_triangle(import, placement, corners + 2, fabric);
}

static Status read_shape(Import *import, const XmlNode *root, const XmlNode *shape) {
    Placement placement;
    int fabric = 0;
    TRY(read_placement(import, shape, &placement));
    TRY(read_fabric(import, root, shape, &fabric));
    const char *type = xml_attribute(shape, "type");
    if (strcmp(type, "rectangle") == 0)
        return add_square(import, &placement, 2, 0, fabric);
    if (strcmp(type, "cube") == 0) {
        for (int side = 0; side < 6; side++)
            TRY(add_square(import, &placement, side % 3, side < 3 ? -1 : 1, fabric));
        return STATUS_OK;
    }
    const XmlNode *name = xml_child_with(shape, "string", "name", "filename");
    if (!name || (strcmp(type, "ply") != 0 && strcmp(type, "obj") != 0))
        return XML_REFUSE(import, shape,
                          "the shape is '%s'; it must be a rectangle, a cube, or a "
                          "ply or obj with a filename",
                          type);
    char *path = NULL;
    TRY(text_path_beside(import->file->path, xml_attribute(name, "value"), &path));
    const Status status = import_with_assimp(import, path, &placement, fabric);
    free(path);
    if (status == STATUS_BAD_INPUT)
        status_add_context("%s:%zu", import->file->path, name->line);
    return status;
}

Status import_mitsuba(Import *import, const XmlNode *root) {
    const XmlNode *include = xml_find(root->first_child, "include");
    if (include)
        return XML_REFUSE(import, include,
                          "<include> is not followed; give that file a [mesh] "
                          "section of its own");
    XML_EACH(shape, root, "shape") {
        TRY(read_shape(import, root, shape));
    }
    return STATUS_OK;
}
