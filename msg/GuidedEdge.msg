# A directed edge of a layout.

string id

# Indices among the layout's nodes.
uint32 start_node
uint32 end_node

# Its way as lines and arcs: the points between them with both ends, and the radians by which each bends.
geometry_msgs/Point[] points
float64[] bends

bool allows_forward
bool allows_reverse
bool allows_rotation

# In m/s, and as a share of a vehicle's top speed. The first is infinite where there is none.
float64 max_speed
float64 speed_share

# Its NURBS as the file has it, with each control point's weight as z. It has no control points if there is none.
uint32 degree
float64[] knots
geometry_msgs/Point[] control_points

GuidedAction[] actions
