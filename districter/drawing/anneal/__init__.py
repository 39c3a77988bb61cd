"""Moving borders by simulated annealing, until districts are smooth and exactly balanced."""
