"""The dynamic program of Cohen-Addad, "Approximation Schemes for Capacitated Clustering in
Doubling Metrics". docs/split-tree.md maps the paper's parts to these modules."""
