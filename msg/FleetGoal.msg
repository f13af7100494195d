# New goals for some of the robots. The others keep theirs.

# The frame of the poses. Empty means the map's. It may be the name of a floor, or of a place.
std_msgs/Header header

RobotGoal[] goals
