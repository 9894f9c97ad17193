/* Private to common/text: what the table's splitter needs to know about cells. */
#ifndef COMMON_TEXT_TABLE_CELL_H
#define COMMON_TEXT_TABLE_CELL_H

#include "common/text/table.h"

/* Records the cell's decimal mark, if it is one that cannot be a thousands separator. */
void table_note_decimal_mark(Table *table, const char *cell);

/* Whether the text is a unit of any measure. */
bool table_is_unit(const char *text);

#endif
