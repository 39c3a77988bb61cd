"""The sum of radii under capacities (Bandyapadhyay, Lochet and Saurabh)."""
