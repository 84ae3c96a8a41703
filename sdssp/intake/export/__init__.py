"""The one reader of case files."""
