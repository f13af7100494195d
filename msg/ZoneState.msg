# How one zone of the site file stands.

string name
bool closed

# The robots that wait to enter, because it is closed, full, or not yet clear to the other side.
string[] waiting

# The robots that are in it, or may still drive into it. Shut a real door only when the zone is closed and this is empty.
string[] inside
