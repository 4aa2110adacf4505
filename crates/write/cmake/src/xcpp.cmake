# The functions that the CMakeLists.txt of xcpp uses. Written by xcpp.

option(XCPP_EXPORT "Put binaries and public files in xcpp's export folder" ${PROJECT_IS_TOP_LEVEL})

# Conditions for generator expressions.
set(XCPP_GCC 0)
set(XCPP_CLANG 0)
set(XCPP_MSVC 0)
if(MSVC)
  set(XCPP_MSVC 1)
elseif("${CMAKE_C_COMPILER_ID}${CMAKE_CXX_COMPILER_ID}" MATCHES "GNU")
  set(XCPP_GCC 1)
else()
  set(XCPP_CLANG 1)
endif()
# Holds for a target of an outer project. Our own targets list all that they need.
set(XCPP_OUTER "$<NOT:$<BOOL:$<TARGET_PROPERTY:XCPP_OWN>>>")

# Links and custom steps run here even when a launcher sends compiles elsewhere.
get_property(_pools GLOBAL PROPERTY JOB_POOLS)
if(NOT _pools MATCHES "xcpp_local=")
  cmake_host_system_information(RESULT _cores QUERY NUMBER_OF_LOGICAL_CORES)
  if(NOT _pools)
    set_property(GLOBAL PROPERTY JOB_POOLS ${CMAKE_JOB_POOLS})
  endif()
  set_property(GLOBAL APPEND PROPERTY JOB_POOLS xcpp_local=${_cores})
endif()
if(NOT CMAKE_JOB_POOL_LINK)
  set(CMAKE_JOB_POOL_LINK xcpp_local)
endif()

# Lets xcpp look at its inputs again. CMake has read CMakeLists.txt already, so if that changes,
# the new one is included and the old one ends here.
macro(xcpp_regenerate)
  list(GET XCPP_REGENERATE 0 XCPP_PROGRAM)
  if(NOT EXISTS "${XCPP_PROGRAM}")
    message(WARNING "${XCPP_PROGRAM} is missing, so changes to xcpp's inputs are not noticed")
  elseif(NOT _regenerated STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    set(_regenerated "${CMAKE_CURRENT_SOURCE_DIR}")
    # The marker keeps a build directory inside a root out of the virtual tree.
    cmake_path(IS_PREFIX CMAKE_BINARY_DIR "${CMAKE_SOURCE_DIR}" _holds_sources)
    if(NOT _holds_sources AND NOT EXISTS "${CMAKE_BINARY_DIR}/${XCPP_MARKER}")
      file(TOUCH "${CMAKE_BINARY_DIR}/${XCPP_MARKER}")
    endif()
    file(MD5 "${CMAKE_CURRENT_LIST_FILE}" _before)
    execute_process(COMMAND ${XCPP_REGENERATE} RESULT_VARIABLE _status OUTPUT_QUIET)
    if(NOT _status EQUAL 0)
      message(FATAL_ERROR "xcpp could not write ${CMAKE_CURRENT_LIST_FILE} again")
    endif()
    file(MD5 "${CMAKE_CURRENT_LIST_FILE}" _after)
    if(NOT _after STREQUAL _before)
      include("${CMAKE_CURRENT_LIST_FILE}")
      return()
    endif()
  endif()
endmacro()

# Stops unless the condition after the name of the platform holds.
function(xcpp_require platform)
  if(NOT (${ARGN}))
    message(FATAL_ERROR "These targets are for the platform ${platform}, not ${CMAKE_SYSTEM_NAME}. "
      "Run xcpp gen again with another --compiler.")
  endif()
endfunction()

# Gives a multi-configuration generator our build types, unless an outer project has chosen.
function(xcpp_offer_build_types)
  if(PROJECT_IS_TOP_LEVEL AND CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_CONFIGURATION_TYPES ${ARGN} PARENT_SCOPE)
    foreach(type IN LISTS ARGN)
      string(TOUPPER ${type} type)
      foreach(flags IN ITEMS C_FLAGS CXX_FLAGS EXE_LINKER_FLAGS SHARED_LINKER_FLAGS)
        set(CMAKE_${flags}_${type} "${CMAKE_${flags}_${type}}" PARENT_SCOPE)
      endforeach()
    endforeach()
  endif()
endfunction()

# Stops with a message if the build type is one of those after IF, or none of those after UNLESS.
function(xcpp_refuse message mode)
  string(TOLOWER "${CMAKE_BUILD_TYPE}" type)
  string(TOLOWER "${ARGN}" types)
  set(found UNLESS)
  if(type IN_LIST types)
    set(found IF)
  endif()
  if(found STREQUAL mode AND NOT CMAKE_CONFIGURATION_TYPES)
    message(FATAL_ERROR "${message}")
  endif()
endfunction()

# Sets a variable to the folder for binaries.
function(xcpp_choose_folder variable export)
  if(XCPP_EXPORT)
    set(${variable} "${export}" PARENT_SCOPE)
  elseif(CMAKE_CONFIGURATION_TYPES)
    set(${variable} "${CMAKE_CURRENT_BINARY_DIR}/$<CONFIG>" PARENT_SCOPE)
  else()
    set(${variable} "${CMAKE_CURRENT_BINARY_DIR}/export" PARENT_SCOPE)
  endif()
endfunction()

# Projects choose Microsoft's run-time library themselves, and MinGW's is not part of Windows.
macro(xcpp_use_own_runtime)
  set(CMAKE_MSVC_RUNTIME_LIBRARY "")
  if(NOT MSVC)
    add_link_options(-static-libgcc -static-libstdc++)
  endif()
endmacro()

# Makes the whole of each link one group, which the linker searches until nothing is missing.
macro(xcpp_let_archives_call_each_other)
  if(NOT MSVC)
    add_link_options(-Wl,--start-group)
    string(APPEND CMAKE_C_STANDARD_LIBRARIES " -Wl,--end-group")
    string(APPEND CMAKE_CXX_STANDARD_LIBRARIES " -Wl,--end-group")
  endif()
endmacro()

function(xcpp_use_launcher)
  foreach(language IN ITEMS C CXX)
    if(NOT CMAKE_${language}_COMPILER_LAUNCHER)
      set(CMAKE_${language}_COMPILER_LAUNCHER "${ARGN}" PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# Puts a script in a file, where no build tool can change its text, and sets `script` to that file
# and `run` to its command. The name is a digest, so a changed script is always a newer file.
function(_xcpp_write_script text inputs)
  string(MD5 name "${text}${inputs}")
  set(script "${CMAKE_CURRENT_BINARY_DIR}/scripts/${name}-$<CONFIG>")
  if(CMAKE_HOST_WIN32)
    string(APPEND script .bat)
    set(run "${script}" PARENT_SCOPE)
  else()
    set(run sh "${script}" PARENT_SCOPE)
  endif()
  file(GENERATE OUTPUT "${script}" CONTENT "${text}\n")
  set(script "${script}" PARENT_SCOPE)
endfunction()

# A script that makes the OUTPUT files, or else touches a STAMP, when a file in DEPENDS changes.
function(xcpp_step)
  cmake_parse_arguments(PARSE_ARGV 0 step "" "COMMENT;SCRIPT;DIRECTORY;STAMP" "OUTPUT;DEPENDS")
  _xcpp_write_script("${step_SCRIPT}" "${step_DEPENDS}")
  if(NOT step_DIRECTORY)
    set(step_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  endif()
  if(step_STAMP)
    set(step_OUTPUT "${step_STAMP}")
    list(APPEND run COMMAND "${CMAKE_COMMAND}" -E touch "${step_STAMP}")
  endif()
  add_custom_command(OUTPUT ${step_OUTPUT} COMMAND ${run} DEPENDS "${script}" "${step_DEPENDS}"
    WORKING_DIRECTORY "${step_DIRECTORY}" COMMENT "${step_COMMENT}" JOB_POOL xcpp_local VERBATIM)
endfunction()

# A script that runs before or after a target is linked.
function(xcpp_event target stage)
  cmake_parse_arguments(PARSE_ARGV 2 event "" "COMMENT;SCRIPT;DIRECTORY" "")
  _xcpp_write_script("${event_SCRIPT}" "")
  if(NOT event_DIRECTORY)
    set(event_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  endif()
  add_custom_command(TARGET ${target} ${stage} COMMAND ${run}
    WORKING_DIRECTORY "${event_DIRECTORY}" COMMENT "${event_COMMENT}" VERBATIM)
endfunction()

# Sources are compiled through links to the files that win in the overlay. Debug information is to
# name the files themselves, and everything is compiled again when a link has changed its target.
function(xcpp_follow_links changes)
  if(changes)
    add_compile_definitions(XCPP_OVERLAY=${changes})
  endif()
  # With Make, options of single sources would compile a whole target again when one is added.
  if(MSVC OR NOT CMAKE_GENERATOR MATCHES Ninja)
    return()
  endif()
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      if(IS_SYMLINK "${source}")
        file(READ_SYMLINK "${source}" real)
        if(NOT "${source}${real}" MATCHES "[][=;]")
          set_property(SOURCE "${source}" PROPERTY COMPILE_OPTIONS
            "-ffile-prefix-map=${source}=${real}")
        endif()
      endif()
    endforeach()
  endforeach()
endfunction()

# Completes the export folder after everything else, and again when a file after the script changes.
function(xcpp_export text)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  if(XCPP_EXPORT AND targets AND EXISTS "${XCPP_PROGRAM}")
    set(stamp "${CMAKE_CURRENT_BINARY_DIR}/export-$<CONFIG>.stamp")
    xcpp_step(COMMENT "Exporting ${PROJECT_NAME}" SCRIPT "${text}" STAMP "${stamp}" DEPENDS ${ARGN})
    add_custom_target(${PROJECT_NAME}.export ALL DEPENDS "${stamp}")
    foreach(target IN LISTS targets)
      get_target_property(is_left_out ${target} EXCLUDE_FROM_ALL)
      if(NOT is_left_out)
        add_dependencies(${PROJECT_NAME}.export ${target})
      endif()
    endforeach()
  endif()
endfunction()

function(xcpp_finish)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  set_property(TARGET ${targets} PROPERTY XCPP_OWN ON)
  include("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/state.cmake")
endfunction()
