"""The recurrence at census size, where each table keeps only the entries that L's prices favour."""
