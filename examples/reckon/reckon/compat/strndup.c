#include <stdlib.h>
#include <string.h>

char *strndup(const char *text, size_t length)
{
    char *copy = calloc(length + 1, 1);
    return copy ? strncpy(copy, text, length) : NULL;
}
