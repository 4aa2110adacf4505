#include <reckon.h>

#ifdef RECKON_WITH_ZLIB
int main(void)
{
    long value = 0;
    gzFile file = gzopen("sum.gz", "w");

    if (gzputs(file, "2 * score + 2\n") < 0 || gzclose(file) != Z_OK)
        return 1;
    file = gzopen("sum.gz", "r");
    return reckon_line(file, &value) != 0 || gzclose(file) != Z_OK || value != 42;
}
#else
/* This status means that the test is skipped. */
int main(void) { return 77; }
#endif
