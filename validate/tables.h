/* The findings as text and tables for people, the same in a terminal and on the page. */
#ifndef VALIDATE_TABLES_H
#define VALIDATE_TABLES_H

#include "common/plot/page.h"
#include "validate/findings.h"

Status tables_print(const Findings *findings, FILE *stream);
Status tables_add_to_page(const Findings *findings, Page *page);

#endif
