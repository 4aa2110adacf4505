#pragma once

#if !defined(_WIN32)
#define GEOMETRY_API
#elif defined(geometry_EXPORTS)
#define GEOMETRY_API __declspec(dllexport)
#else
#define GEOMETRY_API __declspec(dllimport)
#endif

namespace acme {

GEOMETRY_API double triangle_area(double a, double b, double c);

}
