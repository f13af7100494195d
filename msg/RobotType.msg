# A type of the site file, in metres, seconds and radians.

string name

# Convex and anticlockwise, about the turning point, with x ahead. Empty for a disc.
geometry_msgs/Point[] footprint

# From the turning point to the farthest point.
float64 radius
float64 safety_margin
float64 max_speed
float64 max_reverse_speed
float64 max_acceleration
float64 max_turn_rate

# Across its way. With 0 it stops and turns at each corner.
float64 max_lateral_acceleration

# 0 if it turns on the spot. Above that it has a footprint, and its moves are lines and arcs, never a TURN.
float64 min_turning_radius
