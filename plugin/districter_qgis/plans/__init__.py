"""The plans in a QGIS project: their layers, their edits and their figures."""
