"""How many rooms to staff: how the days ran, which blocks to close, and which dates can spare a room."""
