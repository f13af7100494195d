<?xml version="1.0"?>
<package format="3">
  <name>macbs_ros</name>
  <version>0.3.0</version>
  <description>Plans collision-free routes for a fleet of robots with Meta-Agent Conflict-Based Search.</description>
  <maintainer email="maintainers@macbs-ros.invalid">The macbs_ros maintainers</maintainer>
  <license>Apache-2.0</license>

  <!-- The build also needs the .NET 10 SDK. ros2_dotnet is optional, so colcon.pkg names it. -->
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>

  <depend>builtin_interfaces</depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl</depend>
  <depend>rcl_interfaces</depend>
  <depend>rmw_implementation</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>tf2_msgs</depend>
  <depend>visualization_msgs</depend>

  <!-- rviz:=true also needs rviz2, and gazebo.launch.py needs ros_gz, which a robot or a server should not have to install. -->
  <exec_depend>action_msgs</exec_depend>
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
