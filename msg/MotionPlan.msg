# A robot's timed_plan with all that a straight line cannot say: arcs, rounded corners, reversing, turns that take space,
# speed limits, floors, and the robot's type.
# It is sent just before each timed_plan, with the same revision and waypoints. Follow one of the two, never both.

# Its `released` may be more than that on timed_plan, which stops before the first move that is not plain.
TimedPlan plan

# One for each waypoint but the last. Empty if all are straight and forward, with no limit.
Move[] moves

# In the order of their waypoints. Within a revision they grow with `released`, so take them anew from each message.
Rounding[] roundings

# The name of each waypoint's floor. Empty on a site with one floor.
# A follower that cannot ride a lift must refuse a plan whose floors differ.
string[] floors

# Its name is empty for a robot that has no type, and goes by its own parameters.
RobotType type
