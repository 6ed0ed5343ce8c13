# The development build. Under cmake-js it makes the addon that binding.gyp makes; it always makes the native tests.
cmake_minimum_required(VERSION 3.16)
project(lshaped CXX)

set(LSHAPED_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(MSVC)
  add_compile_options(/W3 /WX)
else()
  # Fused multiply-adds would make results depend on the processor.
  add_compile_options(-Wall -Wextra -Wpedantic -Werror -ffp-contract=off)
endif()
if(LSHAPED_SANITIZE)
  add_compile_options(-fsanitize=${LSHAPED_SANITIZE} -fno-sanitize-recover=all -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${LSHAPED_SANITIZE})
endif()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS native/sources.txt)
file(STRINGS native/sources.txt core_sources)
set(binding_sources ${core_sources})
list(FILTER core_sources EXCLUDE REGEX "^native/binding/")
list(FILTER binding_sources INCLUDE REGEX "^native/binding/")

find_package(Threads REQUIRED)
add_library(core STATIC ${core_sources})
# These files also compile as one unit, as they do for WebAssembly. CMAKE_UNITY_BUILD asks for that, and is far quicker.
set_target_properties(core PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(core PUBLIC native)
target_link_libraries(core PUBLIC Threads::Threads)

if(CMAKE_JS_VERSION)
  add_library(lshaped SHARED ${binding_sources} ${CMAKE_JS_SRC})
  set_target_properties(lshaped PROPERTIES PREFIX "" SUFFIX ".node" UNITY_BUILD OFF)
  target_include_directories(lshaped SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_compile_definitions(lshaped PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                                             NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(lshaped PRIVATE core ${CMAKE_JS_LIB})
  if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                            ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
endif()

file(GLOB test_sources CONFIGURE_DEPENDS native/test/*.cpp)
add_executable(native_tests EXCLUDE_FROM_ALL ${test_sources})
set_target_properties(native_tests PROPERTIES UNITY_BUILD OFF)
target_link_libraries(native_tests PRIVATE core)
