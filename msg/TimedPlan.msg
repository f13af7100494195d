# One robot's route, and how much of it the robot may drive. Each message is complete, so a lost one does no harm.

# The frame of the waypoints, and the time from which their forecasts count.
std_msgs/Header header

string robot

# Grows whenever the waypoints change, also across a restart of the planner. Within a revision only `released` changes,
# and it only grows. So a message with a lower (revision, released) than one seen before is stale.
# A new revision may release less than the one before it: the robot must then brake at once.
uint64 revision

Waypoint[] waypoints

# The robot may drive as far as waypoints[released - 1], and must be able to stop there.
uint32 released
