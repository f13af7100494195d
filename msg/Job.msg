# Stops that one robot makes in order.

# Makes it safe to send the job again. If it is empty, the planner makes one up.
string id

JobStop[] stops

# The only robot, or the only type of robot, that may do it. Empty for any.
string robot
string type

# A higher one goes first.
int32 priority

# By the machine's clock: it gets no robot before the first, and should be done by the second. Zero for none.
builtin_interfaces/Time not_before
builtin_interfaces/Time due

# The ids of jobs that must be done first.
string[] after

# A JSON object, which is kept unread. It may be empty.
string metadata
