"""Finding, installing and running the `districter` command. Knows nothing of QGIS or Qt."""
