# An action that a layout requires on a node or an edge.

string type

# NONE, SOFT or HARD.
string blocking_type

# A JSON object.
string parameters
