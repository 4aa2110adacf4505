#include "pch.h"

#include "geometry.h"

double acme::triangle_area(double a, double b, double c) {
    const double s = (a + b + c) / 2;
    return acme_root(s * (s - a) * (s - b) * (s - c));
}
