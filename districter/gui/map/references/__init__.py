"""Reference layers on the map: streets, water, towns or anything else to find one's way by."""
