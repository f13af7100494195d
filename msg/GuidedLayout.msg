# The nodes and edges that line-guided vehicles are sent, in the map's frame.

# The types that keep to it.
string[] types

GuidedNode[] nodes
GuidedEdge[] edges

# Empty on a site that names none.
string floor
