#include "Acme/geometry/geometry.h"

#include <cstdio>

int main() {
    std::printf("A triangle with sides 3, 4 and 5 has area %g.\n", acme::triangle_area(3, 4, 5));
}
