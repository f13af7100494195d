# How a robot gets from one waypoint to the next.

uint8 FORWARD=0
uint8 REVERSE=1
# A turn on the spot to the next waypoint's heading, by the shorter way. Only a robot with a footprint gets these.
# Such a robot must turn at no other time, and each of its waypoints has the heading with which it stands there.
uint8 TURN=2
uint8 gear

# The most m/s anywhere on the move, so slow down before it. 0 is no limit.
float64 max_speed
