cmake_minimum_required(VERSION 3.20)
project(adrasteia LANGUAGES C)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

option(ADRASTEIA_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include_directories(common)
# Fused multiply-adds would make printed figures depend on the machine.
add_compile_options(-fno-strict-aliasing -ffp-contract=off)
if(ADRASTEIA_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
endif()

set(SIMD_PATHS baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND SIMD_PATHS avx2 avx512)
endif()
set(SIMD_FLAGS_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
set(SIMD_FLAGS_avx512 ${SIMD_FLAGS_avx2} -mavx512f -mavx512bw -mavx512vl -mavx512dq)

set(CYTHON Python::Interpreter -m cython -3 -X auto_pickle=False)

# Cython's support code is most of each module's C. One shared copy is quicker to build and to load.
set(support ${CMAKE_CURRENT_BINARY_DIR}/support.c)
add_custom_command(OUTPUT ${support} COMMAND ${CYTHON} --generate-shared ${support})
Python_add_library(support MODULE WITH_SOABI ${support})
install(TARGETS support DESTINATION adrasteia/_native)

# extension(NAME [SOURCES a.c ...] [KERNELS b.c ...]) builds adrasteia._native.NAME from NAME.pyx.
# SOURCES are compiled once, KERNELS once for each CPU path (see common/simd.h).
function(extension name)
  cmake_parse_arguments(ARG "" "" "SOURCES;KERNELS" ${ARGN})
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  add_custom_command(
    OUTPUT ${generated}
    COMMAND ${CYTHON} --depfile --module-name adrasteia._native.${name}
            --shared adrasteia._native.support -I ${PROJECT_SOURCE_DIR}/common
            -X boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False
            ${CMAKE_CURRENT_SOURCE_DIR}/${name}.pyx -o ${generated}
    DEPENDS ${name}.pyx
    DEPFILE ${generated}.dep)
  Python_add_library(${name} MODULE WITH_SOABI ${generated} ${ARG_SOURCES})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  if(ARG_KERNELS)
    foreach(path ${SIMD_PATHS})
      add_library(${name}_${path} OBJECT ${ARG_KERNELS})
      target_compile_options(${name}_${path} PRIVATE ${SIMD_FLAGS_${path}} -Wall -Wextra)
      target_compile_definitions(${name}_${path} PRIVATE SIMD_PATH=${path})
      target_link_libraries(${name} PRIVATE ${name}_${path})
    endforeach()
  endif()
  install(TARGETS ${name} DESTINATION adrasteia/_native)
endfunction()

foreach(part text inputs store search scoring report blast)
  add_subdirectory(${part})
endforeach()
