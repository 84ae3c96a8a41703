"""How the hospital runs its rooms, learned from its cases. Each habit has a file."""
