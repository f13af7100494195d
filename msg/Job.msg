# Stops that one robot makes in order.

# Makes it safe to send the job again. If it is empty, the planner makes one up.
string id

JobStop[] stops

# The only robot, or the only type of robot, that may do it. Empty for any.
string robot
string type

# A higher one goes first.
int32 priority
