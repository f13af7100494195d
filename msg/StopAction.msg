# Something that a vehicle does at a stop, in its own words, such as pick.
string type

# A JSON object, or empty.
string parameters
