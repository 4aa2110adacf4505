#include <wrap/text/lines.hxx>

#undef NDEBUG
#include <cassert>

int main()
{
  assert(wrap::lines("", 4).empty());
  assert((wrap::lines("a bc def", 4) == std::vector<std::string>{"a bc", "def"}));
}
