# How a robot gets from one waypoint to the next.

uint8 FORWARD=0
uint8 REVERSE=1
# A turn on the spot to the next waypoint's heading, by the shorter way. Only a robot with a footprint gets these.
# Such a robot must turn at no other time, and each of its waypoints has the heading with which it stands there.
uint8 TURN=2
# A follower must refuse a plan with a gear that it does not know.
uint8 gear

# The radians by which the robot turns as it drives, anticlockwise, and less than pi either way. 0 is a straight line.
# Any other move is the circular arc between the two waypoints. Only that arc is reserved, and not its chord.
float64 bend

# The most m/s anywhere on the move, so slow down before it. 0 is no limit.
float64 max_speed
