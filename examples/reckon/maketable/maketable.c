/* Turns lines of a name and a number into rows of a C table. */
#include <stdio.h>

int main(int argc, char **argv)
{
    FILE *in = argc == 3 ? fopen(argv[1], "r") : NULL;
    FILE *out = in ? fopen(argv[2], "w") : NULL;
    char name[32];
    long value;

    if (!out) {
        fputs("usage: maketable INPUT OUTPUT\n", stderr);
        return 1;
    }
    while (fscanf(in, "%31s %ld", name, &value) == 2)
        fprintf(out, "{ \"%s\", %ld },\n", name, value);
    return !feof(in) || fclose(out) != 0;
}
