/* The text of a case: making it fit for libyaml, finding places in it, and explaining why it is not
 * YAML. */
#ifndef FMSOLVE_CASE_SOURCE_H
#define FMSOLVE_CASE_SOURCE_H

#include "base/character.h"
#include "base/warnings.h"

#include <yaml.h>

static inline bool source_is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\n';
}

/* A copy of bytes in any common encoding as UTF-8, with the blanks that libyaml would trip over
 * turned into spaces. Lines and columns stay as they are. */
Status source_prepare(Pool *pool, const char *bytes, size_t length, const char *path,
                      Warnings *warnings, const char **text, Error *error);

/* A place in a text. Lines and columns count from 1, and columns count letters, not bytes. */
typedef struct {
    const char *at;
    int line, column;
} TextCursor;

/* These move forward only, and stop at the end of the text. */
void source_seek(TextCursor *cursor, int line, int column);

/* From the first letter of a scalar to value[offset], over the line breaks that YAML folded. */
void source_follow(TextCursor *cursor, const char *value, size_t offset);

/* From the start of a scalar to its first letter or quote: past an anchor, a tag, or a `|` line. */
void source_skip_to_value(TextCursor *cursor, bool block_scalar);

/* libyaml's position, or `origin` if the text is not from a file. */
Location source_locate(Location origin, yaml_mark_t mark);

/* Words a parser's failure. */
Status source_refuse(const yaml_parser_t *parser, const char *text, Location origin, Error *error);

#endif
