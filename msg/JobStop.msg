# One place on a job's way.

# A place or a group of the site file. If it is empty, or names a floor and no place, `pose` counts.
string place

# In the map's frame, or that floor's.
geometry_msgs/Pose pose

# Whether the robot may stand at `pose` facing any way.
bool any_heading

# The least seconds for which it stands there.
float64 dwell

# Whether it stands there until the job gets the command `confirm`.
bool confirm

# It stands there until it reports on action_results that these are done.
StopAction[] actions
