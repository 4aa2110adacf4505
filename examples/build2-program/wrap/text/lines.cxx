#include <wrap/text/lines.hxx>

#include <sstream>

std::vector<std::string> wrap::lines(const std::string& text, std::size_t width)
{
  std::vector<std::string> result;
  std::istringstream words(text);
  for (std::string word; words >> word;)
  {
    if (result.empty() || result.back().size() + 1 + word.size() > width)
      result.push_back(word);
    else
      result.back() += ' ' + word;
  }
  return result;
}
