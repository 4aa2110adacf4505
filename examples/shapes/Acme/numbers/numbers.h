#pragma once

#ifdef __cplusplus
extern "C" {
#endif

double acme_root(double value);

#ifdef __cplusplus
}
#endif
