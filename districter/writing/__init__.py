"""Files for other programs to read: layers, tables and JSON."""
