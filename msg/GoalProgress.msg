# How far one robot is from its goal.

std_msgs/Header header

# Grows with each goal that the planner takes, also across a restart. 0 if the robot has none.
uint64 goal_id
geometry_msgs/Pose goal

# As in RobotStatus.
string state

# The job that the robot has, or empty, and how many of its stops are done.
string job
uint32 stops_done

# Whether it or the fleet is paused. It gets no more released, and is told to brake.
bool paused

# Metres along its route. While it queues, the straight line from the route's end is added.
float64 distance_remaining

# The forecast. Zero while no route leads to the goal.
builtin_interfaces/Time arrival

# Once it stands at a job's stop: what it must do there, and report on action_results.
StopAction[] actions

# Whether it has reached a charger that it was sent to.
bool at_charger
