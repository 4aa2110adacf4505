#pragma once

#include <libroman/export.hxx>

#include <string>

namespace roman
{
  LIBROMAN_API std::string numeral(unsigned number);
}
