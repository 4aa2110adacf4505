#include <wrap/text/lines.hxx>

#include <iostream>

int main(int argc, char* argv[])
{
  if (argc != 3)
  {
    std::cerr << "usage: wrap WIDTH TEXT\n";
    return 2;
  }
  for (const std::string& line : wrap::lines(argv[2], std::stoul(argv[1])))
    std::cout << line << '\n';
}
