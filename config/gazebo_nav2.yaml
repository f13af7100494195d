# What Nav2 needs beside nav2.yaml for the robots of `gazebo.launch.py nav2:=true`.
# The launch adds each robot's map, start and shape, and the size of its costmap.
/**/amcl:
  ros__parameters:
    base_frame_id: base_link
    set_initial_pose: true

/**/controller_server:
  ros__parameters:
    enable_stamped_cmd_vel: false

/**/local_costmap:
  ros__parameters:
    global_frame: odom
    rolling_window: true
    resolution: 0.05
    plugins: [obstacles, inflation]
    obstacles:
      plugin: nav2_costmap_2d::ObstacleLayer
      observation_sources: scan
      scan: {data_type: LaserScan, marking: true, clearing: true, max_obstacle_height: 2.0}
    inflation:
      plugin: nav2_costmap_2d::InflationLayer

/**/lifecycle_manager:
  ros__parameters:
    autostart: true
    node_names: [map_server, amcl, controller_server]
    # The launch ends when a server does, and a busy machine would break the bonds.
    bond_timeout: 0.0
