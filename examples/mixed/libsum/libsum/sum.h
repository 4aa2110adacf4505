#pragma once

#if defined(_WIN32) && defined(LIBSUM_SHARED_BUILD)
#  define LIBSUM_API __declspec(dllexport)
#elif defined(_WIN32) && defined(LIBSUM_SHARED)
#  define LIBSUM_API __declspec(dllimport)
#else
#  define LIBSUM_API
#endif

#ifdef __cplusplus
extern "C"
#endif
LIBSUM_API double sum(const double* values, int count);
