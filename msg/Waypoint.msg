# A point on a route. The robot turns on the spot there, and drives straight to the next.

# The heading is the one to leave with. The last waypoint's is the goal's.
geometry_msgs/Pose pose

# Forecasts, counted from the plan's header.stamp. They are equal where no stop is needed.
builtin_interfaces/Duration arrival
builtin_interfaces/Duration departure

# What the planner waits for before it releases the next waypoint. It is for display: only `released` permits driving.
Dependency[] after
