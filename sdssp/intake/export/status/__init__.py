"""Which cases of a file are cancelled, or did not come."""
