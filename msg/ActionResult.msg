# A robot's word on all the actions that goal_progress asked of it. It may be repeated.

uint64 goal_id
bool success

# Why they failed.
string reason
