#pragma once

#if defined(_WIN32) && defined(LIBROMAN_SHARED_BUILD)
#  define LIBROMAN_API __declspec(dllexport)
#elif defined(_WIN32) && defined(LIBROMAN_SHARED)
#  define LIBROMAN_API __declspec(dllimport)
#else
#  define LIBROMAN_API
#endif
