# Where one robot is in a building. Its pose and its goal are each in the frame of their floor.

string robot

# Empty where it is not known.
string floor
string goal_floor

# The lift that it waits for or rides, and the door that it waits for. Otherwise empty.
string lift
bool riding
string door
