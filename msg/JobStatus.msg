# How far a job has come.

string id

string QUEUED=queued
string RUNNING=running
string DONE=done
string CANCELLED=cancelled
string FAILED=failed
# Only on ~/job_events, for a job from ~/jobs that was not accepted.
string REFUSED=refused
string state

# The robot that has it, or had it.
string robot

# The robot stands at a stop until the job gets the command `confirm`.
string CONFIRMATION=confirmation
# The robot has the load and is held. The job goes on if it recovers.
string RECOVERY=recovery
# The robot has the load, or a job before it failed. Nothing happens until it gets `resume`, `requeue`, `fail` or `cancel`.
string DECISION=decision
# Empty if it needs nothing of a person.
string awaits

# Why it does not get on, or why it ended.
string reason

uint32 stops_done

# By the machine's clock. Zero until the first stop is reached, and until the job has ended.
builtin_interfaces/Time submitted
builtin_interfaces/Time started
builtin_interfaces/Time finished

# As they now are. A due time of zero is none.
int32 priority
builtin_interfaces/Time due

string metadata

# For each stop, the name of its place: for a group the one that has been chosen, and for a pose nothing.
string[] places
