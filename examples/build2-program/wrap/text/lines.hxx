#pragma once

#include <string>
#include <vector>

namespace wrap
{
  std::vector<std::string> lines(const std::string& text, std::size_t width);
}
