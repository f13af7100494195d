<?xml version="1.0" encoding="UTF-8"?>
<!--
  An SROS 2 policy for a planner, the robot robot1 and an operator. docs/security.md says how to make keys from it.
  Copy the enclave /macbs/robot1 for each robot, and change its name throughout. sros2 allows no comment between two enclaves.
-->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/macbs/planner">
      <profiles>
        <profile ns="/" node="macbs_planner">
          <topics subscribe="ALLOW">
            <topic>map</topic>
            <topic>keepout_filter_mask</topic>
            <topic>speed_filter_mask</topic>
            <topic>speed_costmap_filter_info</topic>
            <topic>/clock</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>~/*</topic>
            <topic>*/map</topic>
            <topic>*/keepout_filter_mask</topic>
            <topic>*/speed_filter_mask</topic>
            <topic>*/speed_costmap_filter_info</topic>
            <topic>*/odom</topic>
            <topic>*/amcl_pose</topic>
            <topic>*/tf</topic>
            <topic>*/tf_static</topic>
            <topic>*/floor</topic>
            <topic>lift_states</topic>
            <topic>door_states</topic>
            <topic>*/fleet_goal</topic>
            <topic>*/battery_state</topic>
            <topic>*/action_results</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
            <topic>/diagnostics</topic>
            <topic>~/status</topic>
            <topic>map</topic>
            <topic>~/markers</topic>
            <topic>~/zones</topic>
            <topic>~/site</topic>
            <topic>~/job_events</topic>
            <topic>*/goal_progress</topic>
            <topic>*/timed_plan</topic>
            <topic>*/motion_plan</topic>
            <topic>*/timed_path</topic>
            <topic>adapter_lift_requests</topic>
            <topic>adapter_door_requests</topic>
            <topic>lift_requests</topic>
            <topic>door_requests</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
          <actions execute="ALLOW">
            <action>*/fleet_navigate_to_pose</action>
          </actions>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/macbs/robot1">
      <!-- A robot hears its own plan and tells its own pose. It can send no goal, and cannot speak for another robot. -->
      <profiles>
        <profile ns="/robot1" node="macbs_follower">
          <topics subscribe="ALLOW">
            <topic>timed_plan</topic>
            <topic>motion_plan</topic>
            <topic>goal_progress</topic>
            <topic>odom</topic>
            <topic>amcl_pose</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
            <topic>floor</topic>
            <topic>follow_path/_action/status</topic>
            <topic>/clock</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>cmd_vel</topic>
            <topic>speed_limit</topic>
            <topic>floor</topic>
            <topic>initialpose</topic>
            <topic>battery_state</topic>
            <topic>action_results</topic>
            <topic>odom</topic>
            <topic>amcl_pose</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
          </topics>
          <services request="ALLOW">
            <service>map_server/load_map</service>
            <service>local_costmap/clear_entirely_local_costmap</service>
            <service>global_costmap/clear_entirely_global_costmap</service>
          </services>
          <actions call="ALLOW">
            <action>follow_path</action>
          </actions>
        </profile>
        <!-- Only the simulated robot of `macbs robot` needs this. -->
        <profile ns="/robot1" node="macbs_robot">
          <topics subscribe="ALLOW">
            <topic>stall</topic>
            <topic>/lift_states</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>true_pose</topic>
          </topics>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/macbs/vda5050">
      <!-- The bridge to VDA 5050 vehicles. It can speak for any robot, and can send no goal. -->
      <profiles>
        <profile ns="/" node="macbs_vda5050">
          <topics subscribe="ALLOW">
            <topic>macbs_planner/site</topic>
            <topic>*/timed_plan</topic>
            <topic>*/motion_plan</topic>
            <topic>*/goal_progress</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>macbs_planner/vehicle_reports</topic>
            <topic>*/battery_state</topic>
            <topic>*/action_results</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/macbs/building">
      <!-- Copy this profile for each lift or door adapter and supervisor. Robots drive into what it reports as open. -->
      <profiles>
        <profile ns="/" node="building">
          <topics subscribe="ALLOW" publish="ALLOW">
            <topic>lift_states</topic>
            <topic>door_states</topic>
            <topic>lift_requests</topic>
            <topic>door_requests</topic>
            <topic>door_supervisor_heartbeat</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>adapter_lift_requests</topic>
            <topic>adapter_door_requests</topic>
            <topic>/clock</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/macbs/operator">
      <!-- For the map server, dispatchers, `macbs doctor` and the ros2 tools. It can command the planner, but no robot. -->
      <profiles>
        <profile ns="/" node="operator">
          <topics subscribe="ALLOW">
            <topic>*</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>map</topic>
            <topic>keepout_filter_mask</topic>
            <topic>speed_filter_mask</topic>
            <topic>speed_costmap_filter_info</topic>
            <topic>macbs_planner/goals</topic>
            <topic>macbs_planner/jobs</topic>
            <topic>macbs_planner/zone_commands</topic>
            <topic>macbs_planner/pick</topic>
            <topic>macbs_planner/picked_goal</topic>
            <topic>*/fleet_goal</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services request="ALLOW">
            <service>macbs_planner/*</service>
            <service>macbs_vda5050/*</service>
          </services>
          <actions call="ALLOW">
            <action>*/fleet_navigate_to_pose</action>
          </actions>
          <!-- Each of the ros2 tools is a node with services of its own. -->
          <services reply="ALLOW">
            <service>_ros2cli*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
