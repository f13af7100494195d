# For robots that keep Nav2's controller. docs/nav2.md gives the reasons.

# Give this file to the planner and to each `macbs follow`.
/**/macbs_planner:
  ros__parameters:
    follow_with: nav2
    # The controller's worst tracking error plus the localiser's error. A long or steered type needs more: docs/nav2.md.
    safety_margin: 0.15
    max_speed: 0.5

# From here on, copy what is under ros__parameters into each robot's Nav2 parameters, under the key that is there.
/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    goal_checker_plugins: [general_goal_checker]
    controller_plugins: [FollowPath]

    # A robot in a queue creeps and turns, and a longer path does not reset this check.
    progress_checker:
      plugin: nav2_controller::SimpleProgressChecker
      required_movement_radius: 0.1
      movement_time_allowance: 15.0

    # The planner must see the robot within 0.7 * safety_margin of a waypoint, and within 0.1 rad of its goal's heading.
    general_goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.05
      yaw_goal_tolerance: 0.05
      stateful: true

    # A controller that keeps to the path, and stops for an obstacle. One that swerves leaves the space that was released to it.
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.5
      max_linear_vel: 0.5  # Its name from Lyrical on.
      use_velocity_scaled_lookahead_dist: false
      lookahead_dist: 0.25
      use_rotate_to_heading: true
      rotate_to_heading_min_angle: 0.4
      rotate_to_heading_angular_vel: 1.5
      allow_reversing: false
      approach_velocity_scaling_dist: 0.4
      use_cost_regulated_linear_velocity_scaling: false

# AMCL's stock settings let it drift for 0.25 m between corrections.
/**/amcl:
  ros__parameters:
    update_min_d: 0.05
    update_min_a: 0.05
