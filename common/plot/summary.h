/* What one result holds, in words and a table. */
#ifndef COMMON_PLOT_SUMMARY_H
#define COMMON_PLOT_SUMMARY_H

#include "common/plot/label.h"
#include "common/plot/sheet.h"
#include "common/result/result.h"

/* Such as "tdwp 1.0.0; Ez at 3 frequencies from 25 MHz to 100 MHz; 1.20 s on 2 threads, 30 MB". */
Label summary_line(const Result *result);

/* A row for each receiver group. The caller releases the sheet. */
Sheet summary_sheet(const Result *result);

#endif
