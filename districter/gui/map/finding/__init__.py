"""Finding a street, a place, a district, a block or a position in what is loaded."""
