#include "common/case/build_terrain.h"

#include "common/memory.h"
#include "common/scene/terrain/profile_file.h"

#include <string.h>

static const Unit *stated_unit(const Section *section, const char *key) {
    static const char *const symbols[] = {"m", "km", "ft", "mi", "nmi"}; /* as in the schema */
    const int word = section_word(section, key);
    return word == VALUE_NO_WORD ? NULL
                                 : unit_find(MEASURE_LENGTH, symbols[word], strlen(symbols[word]));
}

static Status read_file(const Section *section, Profile *profile) {
    char *path = NULL, *distances_path = NULL;
    Status status = section_file(section, "profile", &path);
    if (status == STATUS_OK)
        status = section_file(section, "distances", &distances_path);
    const ProfileRequest request = {
        .path = path,
        .distances_path = distances_path,
        .row = (size_t)section_number(section, "row"),
        .distance_column = section_text(section, "distance_column"),
        .height_column = section_text(section, "height_column"),
        .distance_unit = stated_unit(section, "distance_unit"),
        .height_unit = stated_unit(section, "height_unit"),
        .fill_voids = section_word(section, "voids"),
    };
    if (status == STATUS_OK)
        status = profile_read(&request, profile);
    free(path);
    free(distances_path);
    return status;
}

static Status cut_stretch(const Section *section, Profile *profile) {
    const Value *stretch = section_value(section, "stretch");
    if (stretch->number_count > 2)
        return SECTION_REFUSE(section, "stretch", "expected one stretch, A to B");
    if (stretch->number_count == 0)
        return STATUS_OK;
    return section_blame(section, "stretch",
                         profile_cut(profile, stretch->numbers[0], stretch->numbers[1]));
}

Status build_profile(const Section *section, Profile *profile) {
    TRY(read_file(section, profile));
    profile_echo(profile);
    return cut_stretch(section, profile);
}
