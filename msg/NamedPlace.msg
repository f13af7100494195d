# A place of the site, in the map's frame.

string name
geometry_msgs/Pose pose

# False if it may be reached facing any way.
bool has_heading
