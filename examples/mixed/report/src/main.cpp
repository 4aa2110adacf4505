#include <stats.h>

#include <cstdio>

int main()
{
    const double heights[] = {1.5, 2.0, 4.0};
    std::printf("mean %.2f\n", mean(heights, 3));
}
