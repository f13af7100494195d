# What a bridge knows of a robot that reports seldom, such as a VDA 5050 vehicle. It takes the place of odometry.

string robot

# Where it last said that it was, in the map's frame. It may be further along its released part.
bool has_pose
geometry_msgs/Pose pose

# It says that it is getting on, so a pose that stands is no stall.
bool busy

# It may still drive what it was sent, so its released part is kept even when it is off its route.
bool committed

# Why it must be held, or empty.
string fault

# Something else for its reason in the status, or empty.
string remark

# The floor whose map the pose is on. Empty if the vehicle does not say.
# After a ride in a lift the vehicle is held until this names the new floor.
string floor
