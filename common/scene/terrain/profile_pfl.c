/* The PFL form of the Irregular Terrain Model: the number of intervals, their length in metres,
 * then the heights. A file holds one profile on each line, or one alone down a column. */
#include "common/scene/terrain/profile_format.h"
#include "common/text/number.h"

enum {
    LEADING_CELLS = 2,
    WIDEST_TABLE = 24 /* a longer row of numbers is a profile, even if its count is wrong */
};

static double stated_points(const TableRow *row) {
    double intervals;
    const bool whole = number_parse(row->cells[0], &intervals) && intervals == floor(intervals);
    return whole && intervals >= 1 ? intervals + 1 : NAN;
}

static bool is_column(const Table *table) {
    for (size_t i = 0; i < table->row_count; i++)
        if (table->rows[i].count != 1)
            return false;
    return stated_points(table->rows) + LEADING_CELLS == (double)table->row_count;
}

bool profile_is_pfl(const Table *table) {
    if (table->row_count == 0 || isnan(stated_points(table->rows)))
        return false;
    const TableRow *first = table->rows;
    if (!table->header &&
        (first->count > WIDEST_TABLE || (table->row_count == 1 && first->count > 3)))
        return true;
    for (const TableRow *row = first; row < first + table->row_count; row++)
        if (stated_points(row) + LEADING_CELLS != (double)row->count)
            return is_column(table);
    return true;
}

static Status choose_row(const Table *table, size_t wanted, size_t count, const TableRow **row) {
    if (wanted > count || (wanted == 0 && count > 1))
        return FAIL_INPUT("%s: the file holds %zu PFL profiles; choose one with row = 1 to %zu in "
                          "[ground]",
                          table->path, count, count);
    *row = &table->rows[wanted ? wanted - 1 : 0];
    return STATUS_OK;
}

Status profile_read_pfl(const Table *table, const ProfileRequest *request, Profile *profile) {
    TRY(profile_fix_format("PFL profile", "m", request, profile));
    /* Cell n is n rows down, or n columns along. */
    const int down = is_column(table), along = !down;
    const TableRow *row;
    TRY(choose_row(table, request->row, down ? 1 : table->row_count, &row));
    const int cells = (int)(down ? table->row_count : row->count);
    if (stated_points(row) + LEADING_CELLS != cells)
        return FAIL_INPUT("%s:%zu: a PFL profile of '%.20s' intervals needs one height more than "
                          "that, but %d follow",
                          table->path, row->line, row->cells[0], cells - LEADING_CELLS);
    double spacing;
    TRY(table_number(table, row + down, along, &spacing));
    if (spacing <= 0)
        return FAIL_INPUT("%s:%zu: the spacing is %g m, and must be positive", table->path,
                          row[down].line, spacing);
    for (int n = LEADING_CELLS; n < cells; n++)
        TRY(profile_append_cell(table, row + n * down, n * along, 1, (n - LEADING_CELLS) * spacing,
                                profile));
    return STATUS_OK;
}
