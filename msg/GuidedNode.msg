# A node of a layout.

string id
geometry_msgs/Point position

# Empty if its file names no map.
string map_id

GuidedAction[] actions
