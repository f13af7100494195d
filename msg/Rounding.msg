# Leave to drive an arc inside a corner, which touches both of its lines. The robot may as well drive to the corner and
# turn there. A disc may take any smaller arc too. A robot with a footprint takes the whole arc or none.
#
# A plan that tells the robot to brake may end its released part within the cut, at a waypoint on one of the two lines.
# A robot on the arc then stops at the same share of the arc as that waypoint has of the two cuts.

# Where the line before the corner ends. A footprint's turns follow it, and the arc replaces them.
uint32 waypoint

# Metres from the corner to each end of the arc.
float64 cut
