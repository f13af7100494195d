# What one robot is doing.

string robot

# It has no goal.
string IDLE=idle
# It has a goal and no route to it yet. It may be driving to a queue. `reason` says what is missing.
string PENDING=pending
string DRIVING=driving
# It stands until the robots in waiting_for have moved on.
string WAITING=waiting
string ARRIVED=arrived
# Its goal cannot be served. `reason` says why.
string REJECTED=rejected
# It has stalled, fallen silent or left its route, and keeps the space where it may be. `reason` says which.
string HELD=held
# It or the fleet is paused. A paused robot that has a fault of its own is `held`.
string PAUSED=paused
string state

# For a person to read. Empty where the state says it all.
string reason

string[] waiting_for

# The goal that the state is about.
bool has_goal
geometry_msgs/Pose goal

# Where the robot was last seen.
bool has_pose
geometry_msgs/Pose pose
