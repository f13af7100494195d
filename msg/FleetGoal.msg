# New goals for some of the robots. The others keep theirs.

# The frame of the poses. Empty means the map's.
std_msgs/Header header

RobotGoal[] goals
