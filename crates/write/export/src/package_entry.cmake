# Written by xcpp. find_package(@PACKAGE@ CONFIG) gives one target @PACKAGE@::NAME for each library.
# Set @PACKAGE@_CONFIGURATION to choose a configuration. The default is the one named like
# CMAKE_BUILD_TYPE, then Release, then any.

function(_xcpp_choose_targets result directory wanted)
  file(GLOB available RELATIVE "${directory}" "${directory}/*/*.cmake")
  if(CMAKE_SIZEOF_VOID_P EQUAL 8)
    list(FILTER available EXCLUDE REGEX "^(Win32|x86)/")
  elseif(CMAKE_SIZEOF_VOID_P EQUAL 4)
    list(FILTER available EXCLUDE REGEX "^(x64|ARM64)/")
  endif()
  if(NOT wanted)
    set(wanted ${CMAKE_BUILD_TYPE} Release "*")
  endif()
  foreach(name IN LISTS wanted)
    foreach(candidate IN LISTS available)
      get_filename_component(file "${candidate}" NAME)
      if(name STREQUAL "*" OR file STREQUAL "${name}.cmake")
        set(${result} "${directory}/${candidate}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

_xcpp_choose_targets(_xcpp_targets
  "${CMAKE_CURRENT_LIST_DIR}/@PACKAGE@/${CMAKE_SYSTEM_NAME}" "${@PACKAGE@_CONFIGURATION}")
if(_xcpp_targets)
  include("${_xcpp_targets}")
else()
  set(${CMAKE_FIND_PACKAGE_NAME}_FOUND FALSE)
  set(${CMAKE_FIND_PACKAGE_NAME}_NOT_FOUND_MESSAGE
    "This export has no such configuration for ${CMAKE_SYSTEM_NAME}. See ${CMAKE_CURRENT_LIST_DIR}/@PACKAGE@.")
endif()
unset(_xcpp_targets)
