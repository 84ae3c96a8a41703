"""A case, its dated events, and the one reader of case files."""
