"""Adamczyk, Byrka, Marcinkowski, Meesum and Włodarczyk, "Constant-Factor FPT Approximation for
Capacitated k-Median": ℓ-centred instances, solved by counting or on a random tree."""
