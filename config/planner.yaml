# Every parameter of the planner, at its default. Copy this file and keep what you change.
/**/macbs_planner:
  ros__parameters:
    # Agents merge after more conflicts than this (B in MA-CBS). 0 is independence detection and .inf is CBS.
    merge_bound: auto  # a whole number from 0, .inf or auto
    # The optimal search that plans merged agents together. A running fleet tries it first, and then a complete one.
    solver: auto  # one of auto, astar, astar_od, epea, icts, cbs, icts_alone
    # Use the improvements to MA-CBS in one-shot plans. false runs the published algorithm alone.
    improvements: true
    # Accept a one-shot plan whose cost is within this factor of the optimum.
    suboptimality: 1.0  # a number from 1 to 1000
    # Seconds that one search may take. A running fleet's meta-agent is searched at leisure after that.
    time_limit: 1.0  # a number from 0.001 to 1000000
    # When a limit ends a one-shot search, return the best valid solution found so far.
    fallback: true
    # The most threads for a one-shot search. 0 allows one for each core.
    threads: 0  # a whole number from 0 to 1024
    # Megabytes that one search may take. Reaching them ends it like the time limit.
    memory_limit: 2048  # a whole number from 1 to 1048576
    # Let a closed ring of agents move at once in 'macbs solve'. Plans for robots never do.
    allow_rotations: true
    # The namespaces of the robots. A robot that a goal names joins as well.
    robots: []  # a list of different ROS namespaces (letters, digits and _, with no digit first); read-only
    # The site file, with the robots' types, the places and the zones.
    site_file: none  # a path or none; read-only
    # A map_server YAML file. The node then plans on it and publishes it on map, and reads no map from that topic.
    map_file: none  # a path or none; read-only
    # Metres from a robot's centre to its farthest point.
    robot_radius: 0.25  # a number from 0.001 to 100; read-only
    # Metres by which a robot may stray from its route. With robot_radius it makes the footprint.
    safety_margin: 0.05  # a number from 0 to 100; read-only
    # The top speed, in m/s.
    max_speed: 0.5  # a number from 0.001 to 100
    # The limit on speeding up and on braking, in m/s^2.
    max_acceleration: 1.0  # a number from 0.001 to 1000
    # The limit across a robot's way, in m/s^2. auto is half of max_acceleration. With 0 it stops and turns at each corner.
    max_lateral_acceleration: auto  # 0, a number from 0.001 to 1000, or auto
    # The fastest turn, on the spot or in a curve, in rad/s.
    max_turn_rate: 1.5  # a number from 0.001 to 1000
    # Metres between the roadmap's lanes, at least two footprints. 0 derives it from the footprint.
    cell_size: 0.0  # a number from 0 to 1000
    # A grid value of this or more blocks its cell. Use 100 for a costmap, whose lower values are already inflated.
    occupied_threshold: 65  # a whole number from 1 to 100
    # Let robots drive over unknown cells.
    allow_unknown: false
    # Who gets a place that several robots want: the first to arrive, or the oldest request. auto lets only short stays overtake.
    queue_order: auto  # one of auto, arrival, request
    # Where the node takes the robots' poses from.
    pose_source: auto  # one of auto, tf, amcl, odom; read-only
    # The TF frame at a robot's centre, without the robot's prefix.
    base_frame: base_link  # a frame's name; read-only
    # Seconds after which a pose is stale. The planner then holds the robot, and 'macbs follow' stops it.
    pose_timeout: 1.0  # a number from 0.01 to 1000000; read-only
    # Seconds that a robot may stand when it could drive, before the others are sent round it.
    stall_timeout: 5.0  # a number from 0.01 to 1000000
    # Where goals and released space are kept for a restart. auto is a file under ROS_HOME, and '' keeps nothing.
    state_file: auto  # a path, auto or ''; read-only
    # Days of the node's running time for which a job that has ended is kept. After that its id is free again.
    job_history_days: 30.0  # a number from 0.001 to 36500
    # The name of each robot's NavigateToPose action. Use navigate_to_pose only where Nav2's own does not run.
    navigate_action: fleet_navigate_to_pose  # a ROS name or none; read-only
    # The port of the live page and the HTTP API. 0 turns them off.
    http_port: 0  # a whole number from 0 to 65535; read-only
    # Where they listen. Off loopback, MACBS_HTTP_TOKEN must be set.
    http_address: 127.0.0.1  # an IP address; read-only
    # Names by which browsers reach them, besides addresses, localhost and this machine's own name.
    http_hosts: auto  # host names with commas between them, or auto; read-only
    # The server's certificate and its chain, in PEM. With one, they are served over TLS only.
    http_certificate_file: none  # a path or none; read-only
    # Its key, in PEM, unless that is in the same file.
    http_key_file: none  # a path or none; read-only
    # The floor that the markers show. auto shows the picked robot's, or else the first.
    rviz_floor: auto  # a floor's name, or auto
    # Whether 'macbs follow' steers the robot itself, or hands the released part to Nav2's FollowPath.
    follow_with: cmd_vel  # one of cmd_vel, nav2; read-only
    # The controller that 'macbs follow' asks Nav2 for. auto is its only one.
    nav2_controller: auto  # a plugin's name or auto; read-only
    # The controller that 'macbs follow' asks Nav2 for where the robot reverses. auto is nav2_controller.
    nav2_reverse_controller: auto  # a plugin's name or auto; read-only
    # The goal checker that 'macbs follow' asks Nav2 for. auto is its only one.
    nav2_goal_checker: auto  # a plugin's name or auto; read-only
    # The progress checker that 'macbs follow' asks Nav2 for. auto is its only one.
    nav2_progress_checker: auto  # a plugin's name or auto; read-only
    # Make 'macbs follow' send TwistStamped on cmd_vel, in place of Twist.
    stamped_cmd_vel: false  # read-only
    # The broker through which 'macbs vda5050' reaches its vehicles. mqtts uses TLS.
    mqtt_broker: none  # mqtt://HOST:PORT or mqtts://HOST:PORT with no login in it, or none; read-only
    # A file with the user's name on one line and the password on the next, in place of MACBS_MQTT_USERNAME and MACBS_MQTT_PASSWORD.
    mqtt_credentials_file: none  # a path or none; read-only
    # The authority that signed the broker's certificate, in PEM. none trusts this machine's.
    mqtt_ca_file: none  # a path or none; read-only
    # The bridge's own certificate, in PEM.
    mqtt_certificate_file: none  # a path or none; read-only
    # Its key, in PEM, unless that is in the same file.
    mqtt_key_file: none  # a path or none; read-only
    # Take the node's time from /clock.
    use_sim_time: false  # read-only
