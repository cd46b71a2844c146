"""Group keys over the erasure broadcast channel (Theorems 11 and 12, Lemmas 3 to 6)."""
