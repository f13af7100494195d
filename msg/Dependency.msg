# The condition that a robot has reached the waypoint of this index in its own plan.

string robot
uint32 waypoint
