"""Cohen-Addad and Li, "On the Fixed-Parameter Tractability of Capacitated Clustering".

Its coreset stands in front of every solver, and so is in `facilities`.
"""
