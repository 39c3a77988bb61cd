"""The map: a raster of block numbers, coloured by lookup and sharpened in the background."""
