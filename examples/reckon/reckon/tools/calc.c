#include <reckon.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    long value;

    if (argc != 2 || reckon(argv[1], &value) != 0) {
        fputs("calc " RECKON_VERSION ": expected one sum\n", stderr);
        return 1;
    }
    printf("%ld\n", value);
    return 0;
}
