"""Upper bounds on the key rate of any small discrete broadcast channel (Theorems 4 and 5)."""
