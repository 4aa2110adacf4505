#pragma once

double mean(const double* values, int count);
