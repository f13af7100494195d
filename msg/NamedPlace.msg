# A place of the site, in its floor's frame.

string name
geometry_msgs/Pose pose

# False if it may be reached facing any way.
bool has_heading

# Empty on a site that names none.
string floor
