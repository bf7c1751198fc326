# Describes the LAMMPS at LAMMPS_ROOT, which is a source tree or an installed prefix. Defines
#   shf_host         its headers and definitions, and its MPI's, with nothing to link
#   host_version     such as "22 Jul 2025"
#   host_sizes       smallbig or bigbig
#   host_mpi         "Open MPI", "MPICH", "other MPI" or "no MPI"
#   host_library     its shared library, if it has one; only the tests link to it

set(LAMMPS_SIZES "" CACHE STRING "Integer sizes of LAMMPS: smallbig or bigbig (empty: detect)")
set(LAMMPS_MPI "" CACHE STRING "Whether LAMMPS was built with MPI: ON or OFF (empty: detect)")
set(LAMMPS_VERSION "" CACHE STRING "Version of LAMMPS, such as \"22 Jul 2025\" (empty: detect)")

# Sets `result` to the first group of `pattern` in the first of the files that has a match.
function(shf_read_match result pattern)
  file(GLOB files ${ARGN})
  foreach(file IN LISTS files)
    file(READ "${file}" text)
    if(text MATCHES "${pattern}")
      set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
      return()
    endif()
  endforeach()
endfunction()

if(SKBUILD AND NOT LAMMPS_ROOT)
  # Importing the package would be slower, and could fail for want of its MPI.
  find_package(Python REQUIRED COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import importlib.util as u; print(u.find_spec('lammps').submodule_search_locations[0])"
    OUTPUT_VARIABLE LAMMPS_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endif()

set(host_sizes smallbig)
set(host_has_mpi ON)
if(LAMMPS_ROOT AND EXISTS "${LAMMPS_ROOT}/src/lammps.h")
  set(host_includes "${LAMMPS_ROOT}/src")
  set(host_stubs "${LAMMPS_ROOT}/src/STUBS")
  set(library_dirs "${LAMMPS_ROOT}/build" "${LAMMPS_ROOT}/src")
  set(program_patterns "${LAMMPS_ROOT}/build/lmp*" "${LAMMPS_ROOT}/src/lmp_*")
  set(build_cache "${LAMMPS_ROOT}/build/CMakeCache.txt")
  shf_read_match(host_version "LAMMPS_VERSION \"([^\"]+)\"" "${LAMMPS_ROOT}/src/version.h")
  shf_read_match(host_sizes "\nLAMMPS_SIZES:[A-Z]+=([A-Za-z]+)" "${build_cache}")
  shf_read_match(host_has_mpi "\nBUILD_MPI:[A-Z]+=([A-Za-z0-9]+)" "${build_cache}")
elseif(LAMMPS_ROOT AND EXISTS "${LAMMPS_ROOT}/include/lammps/lammps.h")
  set(host_includes "${LAMMPS_ROOT}/include/lammps")
  set(host_stubs "${host_includes}")
  set(library_dirs "${LAMMPS_ROOT}" "${LAMMPS_ROOT}/lib" "${LAMMPS_ROOT}/lib64"
                   "${LAMMPS_ROOT}/lib/${CMAKE_LIBRARY_ARCHITECTURE}")
  set(program_patterns "${LAMMPS_ROOT}/bin/lmp*")
  list(TRANSFORM library_dirs APPEND "/pkgconfig/liblammps*.pc" OUTPUT_VARIABLE descriptions)
  shf_read_match(date "\nVersion: ([0-9.]+)" ${descriptions})
  shf_read_match(host_sizes "\nCflags:[^\n]*-DLAMMPS_(SMALLBIG|BIGBIG|SMALLSMALL)" ${descriptions})
  string(REGEX REPLACE "^([0-9][0-9][0-9][0-9])([0-9][0-9])" "\\1.\\2." date "${date}") # older form
  if(date MATCHES "^([0-9]+)\\.0?([0-9]+)\\.0?([0-9]+)")
    set(months - Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec)
    list(GET months ${CMAKE_MATCH_2} month)
    set(host_version "${CMAKE_MATCH_3} ${month} ${CMAKE_MATCH_1}")
  endif()
  list(TRANSFORM library_dirs APPEND "/cmake/LAMMPS/LAMMPS_Targets.cmake" OUTPUT_VARIABLE exports)
  shf_read_match(stubs_target "(LAMMPS::mpi_stubs)" ${exports})
  if(stubs_target)
    set(host_has_mpi OFF)
  endif()
else()
  message(FATAL_ERROR
    "LAMMPS_ROOT=\"${LAMMPS_ROOT}\" holds neither src/lammps.h nor include/lammps/lammps.h. Set "
    "-DLAMMPS_ROOT to the source tree or the installed prefix of the LAMMPS that will load the "
    "plugin. If you have no LAMMPS, examples/run sets one up.")
endif()

if(LAMMPS_VERSION)
  set(host_version "${LAMMPS_VERSION}")
endif()
if(LAMMPS_SIZES)
  set(host_sizes "${LAMMPS_SIZES}")
endif()
if(NOT LAMMPS_MPI STREQUAL "")
  set(host_has_mpi "${LAMMPS_MPI}")
endif()

if(NOT host_version MATCHES "^[0-9]+ [A-Z][a-z][a-z] [0-9]+$")
  message(FATAL_ERROR "Cannot tell the version of the LAMMPS in ${LAMMPS_ROOT}. Give the date that "
                      "`lmp -h` prints, as in -DLAMMPS_VERSION=\"22 Jul 2025\".")
endif()
string(TOLOWER "${host_sizes}" host_sizes)
if(NOT host_sizes MATCHES "^(smallbig|bigbig)$")
  message(FATAL_ERROR "LAMMPS_SIZES is \"${host_sizes}\"; it must be smallbig or bigbig.")
endif()

add_library(shf_host INTERFACE)
string(TOUPPER "LAMMPS_${host_sizes}" sizes_macro)
target_compile_definitions(shf_host INTERFACE ${sizes_macro})
target_include_directories(shf_host SYSTEM INTERFACE "${host_includes}")

if(host_has_mpi)
  string(REGEX REPLACE "/lib(64)?/python[^/]+/site-packages/lammps/?$" "" environment "${LAMMPS_ROOT}")
  if(NOT MPI_CXX_COMPILER AND EXISTS "${LAMMPS_ROOT}/executable.py"
     AND EXISTS "${environment}/lib/libmpi.so.12")
    # The wheel's MPICH is in the same Python environment. FindMPI would prefer the system's MPI, or
    # trip over a space in the path.
    set(MPI_CXX_INCLUDE_DIRS "${environment}/include")
    set(MPI_CXX_COMPILE_DEFINITIONS MPICH_SKIP_MPICXX)
    set(MPIEXEC_EXECUTABLE "${environment}/bin/mpiexec")
    set(MPIEXEC_NUMPROC_FLAG -n)
    add_library(MPI::MPI_CXX SHARED IMPORTED)
    set_target_properties(MPI::MPI_CXX PROPERTIES IMPORTED_LOCATION "${environment}/lib/libmpi.so.12"
                          INTERFACE_INCLUDE_DIRECTORIES "${MPI_CXX_INCLUDE_DIRS}")
  else()
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI COMPONENTS CXX)
    if(NOT MPI_FOUND)
      message(FATAL_ERROR "MPI was not found. Set -DMPI_CXX_COMPILER to the mpicxx that built "
                          "LAMMPS, or -DLAMMPS_MPI=OFF for a serial LAMMPS.")
    endif()
  endif()
  target_include_directories(shf_host SYSTEM INTERFACE ${MPI_CXX_INCLUDE_DIRS})
  target_compile_definitions(shf_host INTERFACE ${MPI_CXX_COMPILE_DEFINITIONS})

  set(host_mpi "other MPI")
  include(CheckCXXSymbolExists)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_CXX)
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_symbol_exists(OPEN_MPI mpi.h SHF_MPI_IS_OPEN_MPI)
  check_cxx_symbol_exists(MPICH_NAME mpi.h SHF_MPI_IS_MPICH)
  unset(CMAKE_REQUIRED_LIBRARIES)
  if(SHF_MPI_IS_OPEN_MPI)
    set(host_mpi "Open MPI")
  elseif(SHF_MPI_IS_MPICH)
    set(host_mpi "MPICH")
  endif()
else()
  if(NOT EXISTS "${host_stubs}/mpi.h")
    message(FATAL_ERROR "A serial LAMMPS does not install its stand-in for mpi.h. Set -DLAMMPS_ROOT "
                        "to its source tree, with -DLAMMPS_MPI=OFF.")
  endif()
  target_include_directories(shf_host SYSTEM INTERFACE "${host_stubs}")
  set(host_mpi "no MPI")
endif()

# The wheel has two full copies; the one named as its soname is the one that lmp loads.
unset(host_library CACHE)
find_file(host_library NAMES liblammps.so.0 liblammps.so PATHS ${library_dirs} NO_DEFAULT_PATH)

list(TRANSFORM library_dirs APPEND "/liblammps*.so*" OUTPUT_VARIABLE library_patterns)
include("${CMAKE_CURRENT_LIST_DIR}/HostStandard.cmake")
shf_find_host_standard(host_standard ${library_patterns} ${program_patterns})
target_compile_features(shf_host INTERFACE cxx_std_${host_standard})

message(STATUS "Building for LAMMPS ${host_version}, ${host_sizes}, ${host_mpi}, "
               "C++${host_standard}: ${LAMMPS_ROOT}")
