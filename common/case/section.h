/* Reads the evaluated keys of a section, and words refusals. `key` must be in the schema. */
#ifndef COMMON_CASE_SECTION_H
#define COMMON_CASE_SECTION_H

#include "common/case/document.h"
#include "common/scene/vector.h"

/* Whether the user gave the key. */
bool section_has(const Section *section, const char *key);

/* Empty if the key has neither a value nor a default. */
const Value *section_value(const Section *section, const char *key);

/* Its first number; 0 if it has none, or holds a word. */
double section_number(const Section *section, const char *key);

/* Which of the key's words it holds, or VALUE_NO_WORD. */
int section_word(const Section *section, const char *key);

/* Lent; NULL if it has none. */
const char *section_text(const Section *section, const char *key);

/* Two numbers become (x, 0, z). */
Vec3 section_point(const Section *section, const char *key);

/* The file that the key names, usable from the working folder, which the caller frees; NULL if the
 * key has none. A file that cannot be read is refused. */
Status section_file(const Section *section, const char *key, char **path);

/* As case_where. `fault` points into the key's text, or is NULL. */
const char *section_where(const Section *section, const char *key, const char *fault);

/* Puts the place, the key and its value before the current message. With `key` NULL, or one that
 * was not given, the section is named instead. */
void section_add_place(const Section *section, const char *key, const char *fault);

#define SECTION_REFUSE(section, key, ...)                                                          \
    (status_set_message(__VA_ARGS__), section_add_place(section, key, NULL), STATUS_BAD_INPUT)

/* Passes a status on, adding the place to a failure's message. */
Status section_blame(const Section *section, const char *key, Status status);

/* Refuses any of `keys`, separated by spaces, that was given: "it `reason`". */
Status section_forbid(const Section *section, const char *keys, const char *reason);

/* Refuses the section unless all of `keys` were given: "`who` needs the key ...". */
Status section_demand(const Section *section, const char *keys, const char *who);

/* Refuses any of `others` if `key` was given. */
Status section_exclude(const Section *section, const char *key, const char *others);

#endif
