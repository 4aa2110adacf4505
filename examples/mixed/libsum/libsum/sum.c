#include <libsum/sum.h>

double sum(const double* values, int count)
{
    double total = 0;
    while (count-- > 0)
        total += *values++;
    return total;
}
