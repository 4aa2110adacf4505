#pragma once

#include "Acme/numbers/numbers.h"
