"""Maps as lists of marks, which the pictures and the map book paint."""
