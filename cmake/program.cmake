# Publishes the macbs program into the build folder, and installs it with the executables that `ros2 run` finds.

find_program(MACBS_DOTNET dotnet HINTS ENV DOTNET_ROOT PATHS "$ENV{HOME}/.dotnet")
execute_process(COMMAND "${MACBS_DOTNET}" --list-sdks OUTPUT_VARIABLE sdks ERROR_QUIET)
if(NOT "\n${sdks}" MATCHES "\n[1-9][0-9]\\.")
  unset(MACBS_DOTNET CACHE)
  message(FATAL_ERROR "macbs_ros needs the .NET 10 SDK. Install dotnet-sdk-10.0, or see "
    "https://learn.microsoft.com/dotnet/core/install/linux")
endif()

# ros2_dotnet finds its type support by reflection, which native AOT would trim away.
set(compilation ${MACBS_COMPILATION})
if(compilation STREQUAL "auto" AND ros2_dotnet_props)
  set(compilation ReadyToRun)
elseif(compilation STREQUAL "auto")
  set(compilation NativeAot)
elseif(compilation STREQUAL "NativeAot" AND ros2_dotnet_props)
  message(FATAL_ERROR "ros2_dotnet does not run under native AOT. Set MACBS_COMPILATION to ReadyToRun or Jit.")
elseif(NOT compilation MATCHES "^(NativeAot|ReadyToRun|Jit)$")
  message(FATAL_ERROR "MACBS_COMPILATION must be auto, NativeAot, ReadyToRun or Jit, but is '${compilation}'")
endif()

set(published "${PROJECT_BINARY_DIR}/program")
string(MD5 variant "${compilation};${ros2_dotnet_props}")
# No instruction set is named, since an install folder is often built on one machine and run on another.
add_custom_target(macbs_program ALL
  COMMAND "${CMAKE_COMMAND}" -E remove_directory "${published}"
  COMMAND "${CMAKE_COMMAND}" -E env DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
    "${MACBS_DOTNET}" publish "${PROJECT_SOURCE_DIR}/src/MaCbs.Cli" --configuration Release --use-current-runtime
    --output "${published}" --artifacts-path "${PROJECT_BINARY_DIR}/dotnet/${variant}" --disable-build-servers --verbosity quiet
    "-p:MacbsPublish=${compilation}" "-p:Ros2DotnetProps=${ros2_dotnet_props}" -p:IlcInstructionSet= -p:RunAnalyzers=false
  COMMENT "Publishing macbs (${compilation})"
  VERBATIM)
if(ros2_dotnet_props)
  add_dependencies(macbs_program ${PROJECT_NAME}_assemblies)
endif()

# Outside lib/macbs_ros, where `ros2 run` would offer each of the runtime's files as an executable.
install(DIRECTORY "${published}/" DESTINATION libexec/${PROJECT_NAME} USE_SOURCE_PERMISSIONS
  PATTERN *.dbg EXCLUDE PATTERN *.xml EXCLUDE)

function(install_executable name subcommand)
  set(script "${PROJECT_BINARY_DIR}/executables/${name}")
  configure_file("${PROJECT_SOURCE_DIR}/cmake/executable.in" "${script}" @ONLY)
  install(PROGRAMS "${script}" DESTINATION lib/${PROJECT_NAME})
endfunction()
install_executable(macbs "")
install_executable(macbs_planner node)
install_executable(macbs_vda5050 vda5050)
