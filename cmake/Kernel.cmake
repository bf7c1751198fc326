# shf_core and shf_kernel: all that needs neither LAMMPS nor MPI.

find_path(HWY_INCLUDE_DIR hwy/highway.h)
find_library(HWY_LIBRARY hwy)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)

set(missing "")
if(NOT HWY_INCLUDE_DIR OR NOT HWY_LIBRARY)
  list(APPEND missing libhwy-dev)
endif()
if(NOT RANDOM123_INCLUDE_DIR)
  list(APPEND missing librandom123-dev)
endif()
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR
    "lammps-shf needs Google Highway and Random123. On Debian or Ubuntu, run\n"
    "  sudo apt-get install ${missing}\n"
    "Elsewhere, install them and add their prefixes to CMAKE_PREFIX_PATH.")
endif()

# Lets the users of a target include <name/...> from `parent`, and nothing else from there. Such a
# folder may hold an atom.h that would hide LAMMPS's, or a C library foreign to the compiler.
function(shf_include_only target scope parent name)
  set(links "${PROJECT_BINARY_DIR}/dependencies/${target}")
  file(REMOVE "${links}/${name}")
  if(NOT parent IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    file(MAKE_DIRECTORY "${links}")
    file(CREATE_LINK "${parent}/${name}" "${links}/${name}" SYMBOLIC)
    target_include_directories(${target} SYSTEM ${scope} "${links}")
  endif()
endfunction()

add_library(shf_core INTERFACE)
target_include_directories(shf_core INTERFACE "${PROJECT_SOURCE_DIR}/src")
shf_include_only(shf_core INTERFACE "${RANDOM123_INCLUDE_DIR}" Random123)
target_link_libraries(shf_core INTERFACE shf::shf)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/kernel/*.cpp src/step/*.cpp)
add_library(shf_kernel STATIC ${kernel_sources})
shf_include_only(shf_kernel PUBLIC "${HWY_INCLUDE_DIR}" hwy)
target_link_libraries(shf_kernel PUBLIC shf_core "${HWY_LIBRARY}")
# The compiler may not fuse operations by itself, or rounding would depend on what it inlines.
target_compile_options(shf_kernel PRIVATE $<$<CONFIG:Release>:-O3> -ffp-contract=off -fno-math-errno)
