#include <stats.h>

#include <libsum/sum.h>

double mean(const double* values, int count)
{
    return sum(values, count) / count;
}
