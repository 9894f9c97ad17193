#include "validate/channel/options.h"

#include "common/text/number.h"
#include "common/text/text.h"
#include "common/text/unit.h"

#include <string.h>
#include <strings.h>

static const double LOWEST_THRESHOLD_DB = -200;

/* Of a frequency: the ends of a measured sweep are rounded. */
static const double BAND_SLACK = 1e-6;

static Status read_threshold(const char *text, double *threshold_db) {
    const char *end = number_scan(text, threshold_db);
    if (end)
        end = text_skip_blanks(end);
    if (!end || (*end && strcasecmp(end, "dB") != 0) || *threshold_db >= 0 ||
        *threshold_db < LOWEST_THRESHOLD_DB)
        return FAIL_INPUT("--threshold %s: give a level under the peak, such as -25, down to %g",
                          text, LOWEST_THRESHOLD_DB);
    return STATUS_OK;
}

/* Returns what follows the number and its unit, if it has one, or NULL. */
static const char *scan_frequency(const char *text, double *value, const Unit **unit) {
    if (!(text = number_scan(text, value)))
        return NULL;
    text = text_skip_blanks(text);
    const size_t length = strcspn(text, " \t");
    *unit = unit_find(MEASURE_FREQUENCY, text, length);
    return text_skip_blanks(*unit ? text + length : text);
}

static Status read_band(const char *text, Band *band) {
    const Band allowed = *band;
    const Unit *low_unit, *high_unit;
    const char *rest = scan_frequency(text, &band->low, &low_unit);
    rest = rest && strncasecmp(rest, "to", 2) == 0
               ? scan_frequency(rest + 2, &band->high, &high_unit)
               : NULL;
    if (!rest || *rest)
        return FAIL_INPUT("--band '%s': give two frequencies, as in '3.1 GHz to 4.85 GHz'", text);
    band->low = low_unit ? unit_convert(low_unit, band->low) : band->low;
    band->high = high_unit ? unit_convert(high_unit, band->high) : band->high;
    if (band->low >= band->high || band->low < allowed.low * (1 - BAND_SLACK) ||
        band->high > allowed.high * (1 + BAND_SLACK))
        return FAIL_INPUT("--band '%s' is %g to %g MHz; it must rise, within %g to %g MHz", text,
                          band->low / 1e6, band->high / 1e6, allowed.low / 1e6, allowed.high / 1e6);
    return STATUS_OK;
}

Status channel_apply_options(const ChannelOptions *options, ChannelMethod *method) {
    if (isnan(method->band.low) && (options->band || options->window))
        return FAIL_INPUT("--band and --window need a result or a Touchstone sweep; a table of "
                          "delays has had its own");
    if (options->threshold)
        TRY(read_threshold(options->threshold, &method->threshold_db));
    if (options->window && !channel_window_named(options->window, &method->window))
        return FAIL_INPUT("--window %s: choose hann, hamming, blackman or none", options->window);
    return options->band ? read_band(options->band, &method->band) : STATUS_OK;
}
