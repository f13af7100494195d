# Where one robot must go. It replaces the robot's goal.

# The robot's namespace. A robot that the planner does not know yet joins the fleet.
string robot

geometry_msgs/Pose goal

# Where the robot stands, for one that publishes no pose. Read only if has_start is true.
bool has_start
geometry_msgs/Pose start
