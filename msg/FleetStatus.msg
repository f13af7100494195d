# The state of the planner and of every robot that it knows.

# The frame of the poses, and the time of this report.
std_msgs/Header header

# What keeps the planner from planning, or the last input that it refused. Empty where all is well.
string reason

# The last round of planning that served a goal and took effect.
SearchStatus last_search

RobotStatus[] robots

GoalsServed goals_served

# One for each robot, in the same order. None on a site with no floors and no doors.
RobotFloor[] floors
