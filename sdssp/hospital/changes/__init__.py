"""Changes of the set-up, for one date or from a date on."""
