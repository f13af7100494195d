# A robot's timed_plan with all that a site adds to it: reversing, turns that take space, speed limits, and the robot's type.
# It is sent just before each timed_plan, with the same revision and waypoints. Follow one of the two, never both.

# Its `released` may be more than that on timed_plan, which stops before the first move that is not plain.
TimedPlan plan

# One for each waypoint but the last. Empty if all are forward, with no limit.
Move[] moves

# Its name is empty for a robot that has no type, and goes by its own parameters.
RobotType type
