"""Base maps: tiles from a server or a file, warped to the map's plane."""
