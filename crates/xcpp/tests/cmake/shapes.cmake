# Written by xcpp, and written again when its inputs change. Edit those, not this file.
cmake_minimum_required(VERSION 3.21)
project(Shapes LANGUAGES C CXX)

include(cmake-support/xcpp.cmake)
xcpp_regenerate()
xcpp_require("Linux" UNIX AND NOT APPLE)

# A build type that is not named here means Debug.
xcpp_offer_build_types(Debug Release)
set(is_debug "$<NOT:$<CONFIG:Release,RelWithDebInfo,MinSizeRel>>")
set(is_release "$<CONFIG:Release,RelWithDebInfo,MinSizeRel>")
set(configuration "$<${is_debug}:Debug>$<${is_release}:Release>")

set(tree /e)
xcpp_choose_folder(binaries /out/export)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${binaries}/Linux/${configuration}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${binaries}/Linux/${configuration}")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${binaries}/Linux/${configuration}")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_BUILD_RPATH "$ORIGIN")
xcpp_put_own_run_paths_first()

# numbers: Static Library
add_library(numbers STATIC "${tree}/Acme/numbers/src/numbers.c" "${tree}/Acme/numbers/numbers.h")
target_include_directories(numbers PRIVATE
  "${tree}/Acme/numbers"
  "${tree}/Acme/numbers/src"
  "${tree}"
)
target_compile_definitions(numbers PRIVATE
  "$<${is_debug}:_DEBUG>"
  "$<${is_release}:NDEBUG;ACME_FAST>"
)
target_compile_options(numbers PRIVATE
  "$<${is_debug}:-O0;-g>"
  "$<${is_release}:-O2>"
  "SHELL:-Wall -Wextra"
)
target_include_directories(numbers INTERFACE
  "$<${XCPP_OUTER}:${tree}/Acme/numbers>"
  "$<${XCPP_OUTER}:${tree}>"
)
target_link_libraries(numbers INTERFACE "$<${XCPP_OUTER}:-lm>")
add_library(Shapes::numbers ALIAS numbers)

# geometry: Dynamic-Link Library
add_library(geometry SHARED
  "${tree}/Acme/geometry/src/pch.cpp"
  "${tree}/Acme/geometry/src/triangle.cpp"
  "${tree}/Acme/geometry/src/pch.h"
  "${tree}/Acme/geometry/geometry.h"
)
target_include_directories(geometry PRIVATE
  "${tree}/Acme/geometry"
  "${tree}/Acme/geometry/src"
  "${tree}"
)
target_compile_definitions(geometry PRIVATE
  "$<${is_debug}:_DEBUG>"
  "$<${is_release}:NDEBUG>"
  geometry_EXPORTS
  "$<${is_release}:ACME_FAST>"
)
target_compile_options(geometry PRIVATE
  "$<${is_debug}:-O0;-g>"
  "$<${is_release}:-O2>"
  -std=c++17
  "SHELL:-Wall -Wextra"
)
target_precompile_headers(geometry PRIVATE "${tree}/Acme/geometry/src/pch.h")
target_link_libraries(geometry PRIVATE numbers -lm)
set_target_properties(geometry PROPERTIES DEFINE_SYMBOL "" LINKER_LANGUAGE CXX)
target_include_directories(geometry INTERFACE
  "$<${XCPP_OUTER}:${tree}/Acme/geometry>"
  "$<${XCPP_OUTER}:${tree}>"
)
target_link_libraries(geometry INTERFACE "$<${XCPP_OUTER}:numbers>")
add_library(Shapes::geometry ALIAS geometry)

# areas: Console Application
add_executable(areas "${tree}/Acme/areas/src/main.cpp")
target_include_directories(areas PRIVATE "${tree}/Acme/areas" "${tree}/Acme/areas/src" "${tree}")
target_compile_definitions(areas PRIVATE
  "$<${is_debug}:_DEBUG>"
  "$<${is_release}:NDEBUG;ACME_FAST>"
)
target_compile_options(areas PRIVATE
  "$<${is_debug}:-O0;-g>"
  "$<${is_release}:-O2>"
  -std=c++17
  "SHELL:-Wall -Wextra"
)
target_link_libraries(areas PRIVATE -Wl,--start-group geometry numbers -Wl,--end-group -lm)
set_target_properties(areas PROPERTIES
  LINKER_LANGUAGE CXX
  BUILD_RPATH "\$ORIGIN;\$ORIGIN/.room-for-the-run-path-of-an-installation."
)

xcpp_finish()
