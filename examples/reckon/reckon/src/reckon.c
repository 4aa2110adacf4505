#include "reckon.h"
#include "parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#ifdef HAVE_STRINGS_H
#include <strings.h>
#else
#define strcasecmp _stricmp
#endif
#ifndef HAVE_STRNDUP
char *strndup(const char *text, size_t length);
#endif

static const struct { const char *name; long value; } words[] = {
#include "numbers.inc"
};

static int read_word(long *value, const char **text)
{
    size_t length = 0;
    int token = RECKON_YYUNDEF;

    while (isalpha((unsigned char)(*text)[length]))
        length++;
    char *word = strndup(*text, length);
    for (size_t i = 0; word && i < sizeof words / sizeof *words; i++)
        if (strcasecmp(word, words[i].name) == 0) {
            *value = words[i].value;
            token = NUMBER;
        }
    free(word);
    *text += length;
    return token;
}

int reckon_yylex(long *value, const char **text)
{
    char *end;

    *text += strspn(*text, " \t\r\n");
    unsigned char first = (unsigned char)**text;
    if (isalpha(first))
        return read_word(value, text);
    if (!isdigit(first))
        return first ? (unsigned char)*(*text)++ : RECKON_YYEOF;
    *value = strtol(*text, &end, 10);
    *text = end;
    return NUMBER;
}

int reckon(const char *text, long *value)
{
    return reckon_yyparse(&text, value) != 0;
}

#ifdef RECKON_WITH_ZLIB
int reckon_line(gzFile file, long *value)
{
    char line[256];
    return !gzgets(file, line, sizeof line) || reckon(line, value);
}
#endif
