"""The US Census Bureau's downloads."""
