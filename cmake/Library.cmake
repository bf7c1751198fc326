# The public header-only library: find_package(shf) gives shf::shf and the headers <shf/...>.

add_library(shf INTERFACE)
add_library(shf::shf ALIAS shf)
target_compile_features(shf INTERFACE cxx_std_17)
target_include_directories(shf INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/library>"
                                         "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

if(NOT SKBUILD)
  include(CMakePackageConfigHelpers)
  set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/shf")
  write_basic_package_version_file(shfConfigVersion.cmake COMPATIBILITY SameMinorVersion
                                   ARCH_INDEPENDENT)
  install(DIRECTORY src/library/shf TYPE INCLUDE COMPONENT library)
  install(TARGETS shf EXPORT shf)
  install(EXPORT shf NAMESPACE shf:: FILE shfConfig.cmake DESTINATION "${package_dir}"
          COMPONENT library)
  install(FILES "${PROJECT_BINARY_DIR}/shfConfigVersion.cmake" DESTINATION "${package_dir}"
          COMPONENT library)
endif()
