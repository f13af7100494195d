# From Iron on. It had 24 bytes before.
char[16] data
