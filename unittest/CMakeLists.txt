find_package(GTest REQUIRED)
set(test_timeout 600)
if(SHF_SANITIZE)
  set(test_timeout 1800)
endif()

# Tests without LAMMPS or MPI: one program a folder.
foreach(folder core library kernel step)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_include_directories(test_${folder} PRIVATE .)
  target_link_libraries(test_${folder} PRIVATE shf_kernel GTest::gmock_main)
  add_test(NAME ${folder} COMMAND test_${folder} --gtest_brief=1)
  set_tests_properties(${folder} PROPERTIES TIMEOUT ${test_timeout})
endforeach()

add_test(NAME install
         COMMAND "${CMAKE_COMMAND}" "-DBUILD=${PROJECT_BINARY_DIR}" "-DLIBDIR=${CMAKE_INSTALL_LIBDIR}"
                 "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DGENERATOR=${CMAKE_GENERATOR}"
                 -P "${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake")
set_tests_properties(install PROPERTIES TIMEOUT ${test_timeout})

# Tests of the loaded plugin: one MPI program, which ctest runs once for each source file.
if(NOT host_library OR NOT host_has_mpi)
  message(WARNING "The plugin's own tests are left out: they need a shared liblammps with MPI.")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS lammps/*.cpp)
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_executable(test_lammps ${sources} ${support_sources} ../src/lammps/host/style_table.cpp
                           ../src/lammps/shortcuts/shortcut_table.cpp)
target_include_directories(test_lammps PRIVATE .)
target_link_libraries(test_lammps PRIVATE shf_kernel shf_host "${host_library}" MPI::MPI_CXX
                                          GTest::gmock)
target_compile_definitions(test_lammps PRIVATE LAMMPS_LIB_MPI
  "SHF_PLUGIN=\"$<TARGET_FILE:shfplugin>\"" "SHF_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
if(SHF_SANITIZE)  # the plugin is what is being checked, and the plain reference is slow enough
  target_compile_options(test_lammps PRIVATE -fno-sanitize=all -O2)
endif()
# An old-style run path wins over an LD_LIBRARY_PATH that names another LAMMPS or MPI.
target_link_options(test_lammps PRIVATE "LINKER:--disable-new-dtags")

# Loaders that expect another host. The styles lie beside them, so only their check holds them back.
set(mismatched "${CMAKE_CURRENT_BINARY_DIR}/mismatched")
set(other_sizes smallbig bigbig)
set(other_mpis "Open MPI" MPICH)
list(REMOVE_ITEM other_sizes "${host_sizes}")
list(REMOVE_ITEM other_mpis "${host_mpi}")
list(GET other_mpis 0 other_mpi)
shf_add_loader(other_version "${mismatched}" "2 Aug 2023" "${host_sizes}" "${host_mpi}")
shf_add_loader(other_sizes "${mismatched}" "${host_version}" "${other_sizes}" "${host_mpi}")
shf_add_loader(other_mpi "${mismatched}" "${host_version}" "${host_sizes}" "${other_mpi}")
file(MAKE_DIRECTORY "${mismatched}")
file(CREATE_LINK "${plugin_dir}/libshfstyles.so" "${mismatched}/libshfstyles.so" SYMBOLIC)
set_source_files_properties(lammps/plugin_test.cpp PROPERTIES COMPILE_DEFINITIONS
  "SHF_MISMATCHED_DIR=\"${mismatched}\";SHF_HOST=\"${host_version}, ${host_sizes}, ${host_mpi}\"")
add_dependencies(test_lammps shfplugin other_version other_sizes other_mpi)

set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1 OMP_WAIT_POLICY=passive)
# LAMMPS leaks when it raises an error, and the tests make it raise many.
list(APPEND environment ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4
                        UBSAN_OPTIONS=print_stacktrace=1)
if(SHF_SANITIZE)  # long averages would take ten times longer
  list(APPEND environment "GTEST_FILTER=-PaperFluid.*:Baths/*:RigidBodies.*:*ConvergesToStock/*:\
Slow*:*/Slow*")
endif()
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_test(NAME lammps/${name}
           COMMAND "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 4 $<TARGET_FILE:test_lammps>
                   --file=${name}.cpp)
  # Most of the time, three of the ranks sleep, so each file counts as one processor.
  set_tests_properties(lammps/${name} PROPERTIES TIMEOUT ${test_timeout}
                                                 ENVIRONMENT "${environment}")
endforeach()
