#include "common/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double REDRAW_SECONDS = 0.2;

static const char *program_name = "tdprop";
static bool is_quiet, is_silent;
/* Guarded by the lock of stderr. */
static struct {
    const char *label; /* NULL when no line is wanted */
    double started, drawn;
    bool visible;
} progress;

void log_configure(const char *program, bool quiet) {
    program_name = program;
    is_quiet = quiet;
    is_silent = false;
}

bool log_set_quiet(bool quiet) {
    const bool former = is_quiet;
    is_quiet = quiet;
    return former;
}

void log_silence(void) {
    is_silent = true;
}

double log_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void erase_progress(void) {
    if (progress.visible)
        fputs("\r\033[K", stderr);
    progress.visible = false;
}

__attribute__((format(printf, 2, 0))) static void write_line(bool warning, const char *format,
                                                             va_list arguments) {
    if (is_silent)
        return;
    flockfile(stderr);
    erase_progress();
    if (warning)
        fprintf(stderr, "%s: warning: ", program_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    funlockfile(stderr);
}

void log_notice(const char *format, ...) {
    if (is_quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    write_line(false, format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(true, format, arguments);
    va_end(arguments);
}

void log_progress_begin(const char *label) {
    flockfile(stderr);
    progress.label = !is_quiet && !is_silent && isatty(STDERR_FILENO) ? label : NULL;
    progress.started = progress.drawn = log_clock();
    funlockfile(stderr);
}

void log_progress(double fraction) {
    flockfile(stderr);
    const double now = log_clock();
    if (progress.label && fraction > 0 && now - progress.drawn >= REDRAW_SECONDS) {
        const double left = (now - progress.started) * (1 - fraction) / fraction;
        fprintf(stderr, "\r\033[K%s: %3.0f %%, %.0f s left", progress.label, 100 * fraction, left);
        progress.drawn = now;
        progress.visible = true;
    }
    funlockfile(stderr);
}

void log_progress_end(void) {
    flockfile(stderr);
    erase_progress();
    progress.label = NULL;
    funlockfile(stderr);
}
