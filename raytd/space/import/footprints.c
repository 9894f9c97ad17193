/* GeoJSON footprints, raised to prisms. x is east and y is north of the origin, by the azimuthal
 * equidistant projection. */
#include "raytd/space/import/import.h"

#include "common/scene/terrain/gdal_library.h"

static const char FEATURE[] = "reading GeoJSON footprints";

#if WITH_GDAL
#include "common/constants.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/scene/terrain/geodesy.h"
#include "common/text/number.h"
#include "common/text/text.h"
#include "common/text/unit.h"
#include "raytd/space/scene/prism.h"

#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <string.h>

/* m */
static const double STOREY = 3, USUAL_HEIGHT = 10, TALLEST = 2000, FARTHEST = 1e5;
static const double FOOT = 0.3048;

static const char MEMORY_FILE[] = "/vsimem/footprints.geojson";

/* clang-format off */
#define GDAL_FUNCTIONS(each)                                                                       \
    each(CPLGetLastErrorMsg) each(VSIFileFromMemBuffer) each(VSIFCloseL) each(VSIUnlink)           \
    each(GDALOpenEx) each(GDALClose) each(GDALDatasetGetLayer) each(OGR_L_GetExtent)               \
    each(OGR_L_GetSpatialRef) each(OGR_L_ResetReading) each(OGR_L_GetNextFeature)                  \
    each(OGR_F_Destroy) each(OGR_F_GetFieldIndex) each(OGR_F_GetFieldAsString)                     \
    each(OGR_F_GetGeometryRef) each(OGR_G_GetGeometryType) each(OGR_GT_Flatten)                    \
    each(OGR_G_GetGeometryCount) each(OGR_G_GetGeometryRef) each(OGR_G_GetPointCount)              \
    each(OGR_G_GetX) each(OGR_G_GetY) each(OSRIsGeographic) each(OSRNewSpatialReference)           \
    each(OSRSetAxisMappingStrategy) each(OSRRelease) each(OCTNewCoordinateTransformation)          \
    each(OCTDestroyCoordinateTransformation) each(OCTTransform)
/* clang-format on */
#define AS_MEMBER(function) LIBRARY_MEMBER(function);
#define AS_SYMBOL(function) LIBRARY_SYMBOL(gdal, function),

static struct { GDAL_FUNCTIONS(AS_MEMBER) } gdal;

typedef struct {
    Import *import;
    OGRCoordinateTransformationH to_degrees; /* NULL if the file is in degrees */
    Place origin;
    PrismSide *sides;
    size_t side_count, side_capacity;
    size_t feature, by_storeys, by_default, skipped;
} Reader;

static Status find_place(const Reader *reader, double x, double y, Place *place) {
    if ((reader->to_degrees && !gdal.OCTTransform(reader->to_degrees, 1, &x, &y, NULL)) ||
        !(fabs(x) <= 360 && fabs(y) <= 90))
        return FAIL_INPUT("%s: (%g, %g) is not a longitude and a latitude, and the file names no "
                          "other coordinate system that has it",
                          reader->import->file->path, x, y);
    *place = (Place){.latitude = y, .longitude = x};
    return STATUS_OK;
}

static Status project(const Reader *reader, OGRGeometryH ring, int index, Vec3 *point) {
    Place place;
    TRY(find_place(reader, gdal.OGR_G_GetX(ring, index), gdal.OGR_G_GetY(ring, index), &place));
    const Geodesic line = geodesic_between(reader->origin, place);
    if (line.length > FARTHEST)
        return FAIL_INPUT(
            "%s: feature %zu is %.0f km from the origin, and may be %.0f km; `origin` "
            "is a latitude, then a longitude",
            reader->import->file->path, reader->feature, line.length / 1e3, FARTHEST / 1e3);
    const double azimuth = line.azimuth * RADIANS_PER_DEGREE;
    *point = (Vec3){line.length * sin(azimuth), line.length * cos(azimuth), 0};
    return STATUS_OK;
}

static Status add_polygon(Reader *reader, OGRGeometryH polygon, double height, int fabric) {
    reader->side_count = 0;
    for (int r = 0; r < gdal.OGR_G_GetGeometryCount(polygon); r++) {
        OGRGeometryH ring = gdal.OGR_G_GetGeometryRef(polygon, r);
        const int count = gdal.OGR_G_GetPointCount(ring);
        TRY(RESERVE(reader->sides, reader->side_capacity, reader->side_count + count + 1));
        for (int i = 0; i < count; i++) {
            PrismSide *side = &reader->sides[reader->side_count++];
            TRY(project(reader, ring, i, &side->from));
            TRY(project(reader, ring, (i + 1) % count, &side->to));
        }
    }
    reader->import->footprint_count++;
    return prism_add(reader->import->faces, reader->sides, reader->side_count, (Span){0, height},
                     fabric);
}

/* The first of the NULL-terminated properties that has a value, or an empty text. */
static const char *property(OGRFeatureH feature, const char *const *names) {
    for (; *names; names++) {
        const int field = gdal.OGR_F_GetFieldIndex(feature, *names);
        const char *text = field >= 0 ? gdal.OGR_F_GetFieldAsString(feature, field) : "";
        if (*text_skip_blanks(text))
            return text;
    }
    return "";
}

/* As OpenStreetMap has them: 11.3, 11.3 m, 37 ft, 37' or 37'4". NaN for anything else. */
static double parse_height(const char *text) {
    double value = 0, inches = 0;
    const char *rest = number_scan(text, &value);
    if (!rest)
        return NAN;
    rest = text_skip_blanks(rest);
    if (*rest == '\'') {
        const char *end = number_scan(rest + 1, &inches);
        return (end ? strcmp(end, "\"") == 0 : !rest[1]) ? (value + inches / 12) * FOOT : NAN;
    }
    const Unit *unit = unit_find(MEASURE_LENGTH, rest, strlen(rest));
    return !*rest ? value : unit ? unit_convert(unit, value) : NAN;
}

static Status find_height(Reader *reader, OGRFeatureH feature, double *height) {
    const MeshFile *file = reader->import->file;
    const char *text = property(feature, (const char *[]){"height", "building:height", NULL});
    double storeys = 0;
    if (*text) {
        *height = parse_height(text);
    } else if (*(text = property(feature, (const char *[]){"building:levels", "levels", "storeys",
                                                           "num_floors", NULL}))) {
        *height = number_parse(text, &storeys) ? storeys * STOREY : NAN;
        reader->by_storeys++;
    } else {
        *height = file->height > 0 ? file->height : USUAL_HEIGHT;
        reader->by_default++;
    }
    if (!(*height >= 0 && *height <= TALLEST))
        return FAIL_INPUT("%s: feature %zu has the height or storeys '%s'; expected a number with "
                          "a decimal point, for 0 to %g m",
                          file->path, reader->feature, text, TALLEST);
    return STATUS_OK;
}

static Status add_feature(Reader *reader, OGRFeatureH feature) {
    OGRGeometryH shape = gdal.OGR_F_GetGeometryRef(feature);
    const OGRwkbGeometryType type =
        shape ? gdal.OGR_GT_Flatten(gdal.OGR_G_GetGeometryType(shape)) : wkbNone;
    double height = 0;
    if (type == wkbPolygon || type == wkbMultiPolygon)
        TRY(find_height(reader, feature, &height));
    if (height == 0) {
        reader->skipped++;
        return STATUS_OK;
    }
    int fabric = 0;
    TRY(import_fabric(reader->import,
                      property(feature, (const char *[]){"building:material", "material", NULL}),
                      NULL, 0, &fabric));
    if (type == wkbPolygon)
        return add_polygon(reader, shape, height, fabric);
    for (int i = 0; i < gdal.OGR_G_GetGeometryCount(shape); i++)
        TRY(add_polygon(reader, gdal.OGR_G_GetGeometryRef(shape, i), height, fabric));
    return STATUS_OK;
}

static Status find_origin(Reader *reader, OGRLayerH layer) {
    const MeshFile *file = reader->import->file;
    OGRSpatialReferenceH system = gdal.OGR_L_GetSpatialRef(layer);
    if (system && !gdal.OSRIsGeographic(system)) {
        OGRSpatialReferenceH degrees = gdal.OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
        gdal.OSRSetAxisMappingStrategy(degrees, OAMS_TRADITIONAL_GIS_ORDER); /* longitude first */
        reader->to_degrees = gdal.OCTNewCoordinateTransformation(system, degrees);
        gdal.OSRRelease(degrees);
        if (!reader->to_degrees)
            return FAIL_INPUT("%s: its coordinate system cannot be turned into degrees",
                              file->path);
    }
    reader->origin = (Place){file->origin[0], file->origin[1]};
    OGREnvelope box;
    if (file->has_origin || gdal.OGR_L_GetExtent(layer, &box, TRUE) != OGRERR_NONE)
        return STATUS_OK;
    return find_place(reader, (box.MinX + box.MaxX) / 2, (box.MinY + box.MaxY) / 2,
                      &reader->origin);
}

static Status read_layer(Reader *reader, OGRLayerH layer) {
    const MeshFile *file = reader->import->file;
    TRY(find_origin(reader, layer));
    gdal.OGR_L_ResetReading(layer);
    for (OGRFeatureH feature; (feature = gdal.OGR_L_GetNextFeature(layer));) {
        reader->feature++;
        const Status status = add_feature(reader, feature);
        gdal.OGR_F_Destroy(feature);
        TRY(status);
    }
    log_notice("[mesh %s] x is east and y north of latitude %.7f, longitude %.7f; %zu heights are "
               "from storeys of %g m, and %zu features are not buildings",
               file->name, reader->origin.latitude, reader->origin.longitude, reader->by_storeys,
               STOREY, reader->skipped);
    if (reader->by_default > 0 && file->height == 0)
        log_warning("[mesh %s]: assumed %g m for %zu footprints without height or storeys; "
                    "`height` sets another",
                    file->name, USUAL_HEIGHT, reader->by_default);
    return STATUS_OK;
}

Status import_footprints(Import *import, char *text) {
    if (import->file->scale > 0)
        return FAIL_INPUT("%s is geographic, so `scale` does not apply", import->file->path);
    const LibrarySymbol symbols[] = {GDAL_FUNCTIONS(AS_SYMBOL)};
    TRY(gdal_load_symbols(symbols, COUNT_OF(symbols), FEATURE));
    gdal.VSIFCloseL(gdal.VSIFileFromMemBuffer(MEMORY_FILE, (GByte *)text, strlen(text), FALSE));
    GDALDatasetH dataset =
        gdal.GDALOpenEx(MEMORY_FILE, GDAL_OF_VECTOR, (const char *[]){"GeoJSON", NULL}, NULL, NULL);
    OGRLayerH layer = dataset ? gdal.GDALDatasetGetLayer(dataset, 0) : NULL;
    Reader reader = {.import = import};
    const Status status = layer ? read_layer(&reader, layer)
                                : FAIL_INPUT("%s is not valid GeoJSON. %s", import->file->path,
                                             gdal.CPLGetLastErrorMsg());
    free(reader.sides);
    if (reader.to_degrees)
        gdal.OCTDestroyCoordinateTransformation(reader.to_degrees);
    if (dataset)
        gdal.GDALClose(dataset);
    gdal.VSIUnlink(MEMORY_FILE);
    return status;
}

#else

Status import_footprints(Import *import, char *text) {
    (void)import, (void)text;
    return gdal_load_symbols(NULL, 0, FEATURE);
}

#endif
