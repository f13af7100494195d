# A floor of the site.

string name

# The vehicles' name for its map. Empty if the site gives none.
string map_id
