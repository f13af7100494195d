# What a bridge must know of the site in force. It reads no file itself.

# The site file.
string text

# All places, with those that come from layouts.
NamedPlace[] places

# Those of the line-guided vehicles.
GuidedLayout[] layouts

# All floors, with the levels of layouts. Empty on a site that names none.
NamedFloor[] floors
