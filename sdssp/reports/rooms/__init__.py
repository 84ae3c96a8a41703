"""The Rooms page: its sentences, tables and picture."""
