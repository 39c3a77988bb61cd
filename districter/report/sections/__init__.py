"""The sections of a scorecard, in words and tables."""
