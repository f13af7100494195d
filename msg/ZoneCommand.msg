# Opens or closes a zone of the site file.

string zone
bool closed
