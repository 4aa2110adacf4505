#include <libroman/roman.hxx>

#include <utility>

std::string roman::numeral(unsigned number)
{
  static const std::pair<unsigned, const char*> parts[] = {
    {1000, "M"}, {900, "CM"}, {500, "D"}, {400, "CD"}, {100, "C"}, {90, "XC"}, {50, "L"},
    {40, "XL"}, {10, "X"}, {9, "IX"}, {5, "V"}, {4, "IV"}, {1, "I"}};

  std::string result;
  for (const auto& [value, letters] : parts)
    for (; number >= value; number -= value)
      result += letters;

#ifdef LIBROMAN_LOWER_CASE
  for (char& letter : result)
    letter += 'a' - 'A';
#endif
  return result;
}
