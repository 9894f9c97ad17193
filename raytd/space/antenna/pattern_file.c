/* Reads MSI/Planet files (keywords, then two tables of angle and attenuation) and Radio Mobile
 * files (a bare column of relative gains). */
#include "raytd/space/antenna/pattern.h"

#include "common/memory.h"
#include "common/text/name.h"
#include "common/text/number.h"
#include "common/text/text.h"

#include <math.h>
#include <string.h>

static const double DIPOLE_DBI = 2.15;

/* dB. No real pattern is deeper, nor any real antenna stronger. */
static const double DEEPEST_LEVEL = 1000, GREATEST_GAIN = 100;

/* dB over the peak that rounding in a file may leave. */
static const double LEVEL_SLACK = 0.5;

enum { MOST_WORDS = 4, DEGREES = 360, HALF_TURN = 180 };

typedef struct {
    const char *path;
    char *cursor;
    size_t line;
    char *words[MOST_WORDS];
    int word_count;
} Reader;

/* Moves to the next line that is neither blank nor a comment. */
static bool next_line(Reader *reader) {
    for (char *line; (line = text_next_line(&reader->cursor));) {
        reader->line++;
        reader->word_count = 0;
        char *rest = NULL;
        for (char *word = strtok_r(line, " \t;\"", &rest); word && reader->word_count < MOST_WORDS;
             word = strtok_r(NULL, " \t;\"", &rest))
            reader->words[reader->word_count++] = word;
        if (reader->word_count > 0 && reader->words[0][0] != '#')
            return true;
    }
    reader->word_count = 0;
    return false;
}

/* Nothing in a pattern reaches a thousand, so a comma can only be a decimal mark. */
static const char *scan_number(char *word, double *value) {
    char *comma = strchr(word, ',');
    if (comma)
        *comma = '.';
    const char *end = number_scan(word, value);
    if (comma)
        *comma = ',';
    return end;
}

static bool is_number(char *word, double *value) {
    const char *end = scan_number(word, value);
    return end && *end == '\0';
}

static Status read_gain(const Reader *reader, Pattern *pattern) {
    const char *unit =
        reader->word_count > 1 ? scan_number(reader->words[1], &pattern->peak_dbi) : NULL;
    if (unit && *unit == '\0')
        unit = reader->word_count > 2 ? reader->words[2] : "dBd";
    if (!unit || fabs(pattern->peak_dbi) > GREATEST_GAIN ||
        !(name_equal(unit, "dBd") || name_equal(unit, "dBi")))
        return FAIL_INPUT("%s:%zu: GAIN needs a number within +-%g, then dBd or dBi", reader->path,
                          reader->line, GREATEST_GAIN);
    pattern->peak_dbi += name_equal(unit, "dBd") ? DIPOLE_DBI : 0;
    pattern->states_gain = true;
    return STATUS_OK;
}

static Status read_cut_row(Reader *reader, PatternCut *cut) {
    double angle = 0, loss = 0;
    if (reader->word_count != 2 || !is_number(reader->words[0], &angle) ||
        !is_number(reader->words[1], &loss))
        return FAIL_INPUT("%s:%zu: expected an angle and an attenuation, separated by a space, "
                          "but the line starts with '%s'",
                          reader->path, reader->line, reader->words[0]);
    if (loss < -LEVEL_SLACK || loss > DEEPEST_LEVEL)
        return FAIL_INPUT("%s:%zu: the attenuation is %g dB; it must be from 0 (the peak) to %g",
                          reader->path, reader->line, loss, DEEPEST_LEVEL);
    if (fabs(angle) > DEGREES || (cut->count > 0 && (angle <= cut->angles[cut->count - 1] ||
                                                     angle > cut->angles[0] + DEGREES)))
        return FAIL_INPUT("%s:%zu: the angle is %g; angles must rise, through at most %d degrees",
                          reader->path, reader->line, angle, DEGREES);
    if (cut->count > 0 && angle == cut->angles[0] + DEGREES)
        return STATUS_OK;
    cut->angles[cut->count] = angle;
    cut->levels[cut->count++] = -loss;
    return STATUS_OK;
}

static Status read_cut(Reader *reader, PatternCut *cut) {
    const char *name = reader->words[0];
    double rows = DEGREES;
    if (cut->count > 0)
        return FAIL_INPUT("%s:%zu: %s is given twice", reader->path, reader->line, name);
    if ((reader->word_count > 1 && !is_number(reader->words[1], &rows)) || rows != floor(rows) ||
        rows < 1 || rows > PATTERN_MAX_POINTS)
        return FAIL_INPUT("%s:%zu: %s needs its number of rows, from 1 to %d", reader->path,
                          reader->line, name, PATTERN_MAX_POINTS);
    for (int row = 0; row < rows; row++) {
        if (!next_line(reader))
            return FAIL_INPUT("%s: the file ends after %d of the %g rows of %s", reader->path, row,
                              rows, name);
        TRY(read_cut_row(reader, cut));
    }
    return STATUS_OK;
}

static Status read_msi(Reader *reader, Pattern *pattern) {
    pattern->format = "MSI/Planet";
    do {
        char *keyword = reader->words[0];
        double number = 0;
        if (name_equal(keyword, "GAIN"))
            TRY(read_gain(reader, pattern));
        else if (name_equal(keyword, "HORIZONTAL"))
            TRY(read_cut(reader, &pattern->horizontal));
        else if (name_equal(keyword, "VERTICAL"))
            TRY(read_cut(reader, &pattern->vertical));
        else if (is_number(keyword, &number) && pattern->horizontal.count + pattern->vertical.count)
            return FAIL_INPUT("%s:%zu: there are more rows than HORIZONTAL or VERTICAL announced",
                              reader->path, reader->line);
    } while (next_line(reader));
    if (pattern->horizontal.count == 0 || pattern->vertical.count == 0)
        return FAIL_INPUT(
            "%s is neither an MSI/Planet pattern, with HORIZONTAL and VERTICAL tables, "
            "nor a Radio Mobile one, with numbers only",
            reader->path);
    return STATUS_OK;
}

/* The vertical values start at the zenith and go down in front. Version 2 stops at the nadir and
 * version 1 has none; there the back is like the front, under the horizontal cut. */
static void arrange_radio_mobile(const double *levels, int count, Pattern *pattern) {
    pattern->horizontal.count = pattern->vertical.count = DEGREES;
    for (int i = 0; i < DEGREES; i++) {
        pattern->horizontal.angles[i] = i;
        pattern->horizontal.levels[i] = levels[i];
        pattern->vertical.angles[i] = i - HALF_TURN / 2.0;
        const bool is_made_up = i > HALF_TURN && count < 2 * DEGREES;
        const int row = DEGREES + (is_made_up ? DEGREES - i : i);
        const double level = count == DEGREES ? levels[0] : levels[row < count ? row : count - 1];
        pattern->vertical.levels[i] = level + (is_made_up ? levels[HALF_TURN] - levels[0] : 0);
    }
}

static Status read_radio_mobile(Reader *reader, Pattern *pattern) {
    pattern->format = "Radio Mobile";
    double levels[2 * DEGREES];
    int count = 0;
    do {
        double level = 0;
        if (reader->word_count != 1 || !is_number(reader->words[0], &level) ||
            level > LEVEL_SLACK || level < -DEEPEST_LEVEL)
            return FAIL_INPUT("%s:%zu: expected one relative gain, from -%g to 0 dB, but the line "
                              "starts with '%s'",
                              reader->path, reader->line, DEEPEST_LEVEL, reader->words[0]);
        if (count < 2 * DEGREES)
            levels[count] = level;
        count++;
    } while (next_line(reader));
    const int vertical = count - DEGREES;
    if (vertical != 0 && vertical != HALF_TURN && vertical != HALF_TURN + 1 && vertical != DEGREES)
        return FAIL_INPUT("%s has %d values; a Radio Mobile pattern has 360, 540, 541 or 720",
                          reader->path, count);
    arrange_radio_mobile(levels, count, pattern);
    return STATUS_OK;
}

Status pattern_parse(char *text, const char *path, Pattern *pattern) {
    Reader reader = {.path = path, .cursor = text};
    pattern->horizontal.count = pattern->vertical.count = 0;
    pattern->states_gain = false;
    pattern->peak_dbi = 0;
    if (!next_line(&reader))
        return FAIL_INPUT("%s is empty; expected an MSI/Planet or Radio Mobile pattern", path);
    double number = 0;
    return is_number(reader.words[0], &number) ? read_radio_mobile(&reader, pattern)
                                               : read_msi(&reader, pattern);
}
