"""Tables without shapes."""
