"""The parts of the Find time page."""
