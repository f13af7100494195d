cmake_minimum_required(VERSION 3.16)
project(macbs_ros)

set(MACBS_TRANSPORT auto CACHE STRING "ros2_dotnet, rcl, cyclonedds, or auto: ros2_dotnet where the workspace has it, up to Jazzy, else rcl")
set(MACBS_COMPILATION auto CACHE STRING "NativeAot, ReadyToRun, Jit, or auto: the fastest code that the transport allows")
option(MACBS_WARNINGS_AS_ERRORS "A warning in the rcl shim fails the build" OFF)

set(message_packages
  builtin_interfaces diagnostic_msgs geometry_msgs nav_msgs rcl_interfaces rosgraph_msgs sensor_msgs std_msgs tf2_msgs
  visualization_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
foreach(package IN LISTS message_packages)
  find_package(${package} REQUIRED)
endforeach()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES builtin_interfaces geometry_msgs std_msgs)

include(cmake/transport.cmake)
include(cmake/program.cmake)

install(DIRECTORY config launch worlds DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
ament_export_dependencies(rosidl_default_runtime)
ament_package()
