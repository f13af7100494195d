# Every zone of the site file, in the file's order.

std_msgs/Header header
ZoneState[] zones
