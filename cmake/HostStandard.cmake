# The C++ standard that the styles must be compiled with.
#
# Recent versions of LAMMPS pass their messages as std::format's types where the compiler has them,
# and as fmt's elsewhere. A plugin links only if it does the same.

set(LAMMPS_CXX_STANDARD "" CACHE STRING "20 if LAMMPS uses std::format, else 17 (empty: detect)")

# Sets `result` to 17 or 20, from the first of the given binaries that defines LAMMPS's logger.
# The build's settings would not do: an older compiler has no std::format even in C++20.
function(shf_read_standard result)
  file(GLOB binaries LIST_DIRECTORIES false ${ARGN})
  set(${result} 17 PARENT_SCOPE)
  foreach(binary IN LISTS binaries)
    execute_process(COMMAND "${CMAKE_NM}" --dynamic --defined-only "${binary}"
                    OUTPUT_VARIABLE symbols ERROR_QUIET)
    if(symbols MATCHES "fmtargs_logmesg([^\n]*)")
      if(NOT CMAKE_MATCH_1 MATCHES "N3fmt")
        set(${result} 20 PARENT_SCOPE)
      endif()
      return()
    endif()
  endforeach()
endfunction()

function(shf_require_std_format)
  include(CheckCXXSymbolExists)
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_symbol_exists(__cpp_lib_format version SHF_HAS_STD_FORMAT)
  if(NOT SHF_HAS_STD_FORMAT)
    message(FATAL_ERROR
      "This LAMMPS uses C++20's std::format, which ${CMAKE_CXX_COMPILER} lacks. In a new build "
      "folder, set -DCMAKE_CXX_COMPILER to the compiler that built LAMMPS; `lmp -h` names it.")
  endif()
endfunction()

# The further arguments are patterns for LAMMPS's libraries and programs.
function(shf_find_host_standard result)
  set(standard "${LAMMPS_CXX_STANDARD}")
  if(standard STREQUAL "")
    shf_read_standard(standard ${ARGN})
  elseif(NOT standard MATCHES "^(17|20)$")
    message(FATAL_ERROR "LAMMPS_CXX_STANDARD is \"${standard}\"; it must be 17 or 20.")
  endif()
  if(standard EQUAL 20)
    shf_require_std_format()
  endif()
  set(${result} ${standard} PARENT_SCOPE)
endfunction()
