#include <libroman/roman.hxx>
#include <libroman/version.hxx>

#include <cstdio>

int main()
{
  std::printf("libroman %s: %s\n", LIBROMAN_VERSION_STR, roman::numeral(1994).c_str());
}
