"""O(log k) by a random tree (Adamczyk, Byrka, Marcinkowski, Meesum and Włodarczyk, section 3)."""
