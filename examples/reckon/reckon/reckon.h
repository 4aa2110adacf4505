#ifndef RECKON_H
#define RECKON_H

#include "reckon_config.h"

#ifdef RECKON_WITH_ZLIB
#include <zlib.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Returns 0 and sets `value`, or returns 1 if the text is no sum. */
int reckon(const char *text, long *value);

#ifdef RECKON_WITH_ZLIB
/* The same for the next line of a file. */
int reckon_line(gzFile file, long *value);
#endif

#ifdef __cplusplus
}
#endif
#endif
