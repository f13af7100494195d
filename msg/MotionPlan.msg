# A robot's timed_plan with all that a straight line cannot say: arcs, rounded corners, reversing, turns that take space,
# speed limits, floors, and the robot's type.
# It is sent just before each timed_plan, with the same revision and waypoints. Follow one of the two, never both.

# Its `released` may be more than that on timed_plan, which stops before the first move that is not plain.
TimedPlan plan

# One for each waypoint but the last. Empty if all are straight and forward, with no limit.
Move[] moves

# In the order of their waypoints. Within a revision they grow with `released`, so take them anew from each message.
Rounding[] roundings

# The floor that all the waypoints are on. Empty on a site that names none.
# A robot whose map is of another floor must stand until it has changed it. It then says so on its topic `floor`.
string floor

# That floor's map_server YAML: the site's `robot_map`, or else its `map`. Empty if it has neither.
string map_file

# Where a lift has put the robot on that floor, for its localiser. It is there until the robot has been seen on the floor.
bool has_arrival
geometry_msgs/Pose arrival

# Its name is empty for a robot that has no type, and goes by its own parameters.
RobotType type
