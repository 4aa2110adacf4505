#include <reckon.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    long value;
    return argc != 3 || reckon(argv[1], &value) != 0 || value != atol(argv[2]);
}
