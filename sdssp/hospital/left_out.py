"""What stands in a case for text that was left out, because it might identify a patient."""

LEFT_OUT = "[...]"
UNNAMED_NEED = "unnamed equipment"  # no room has it, so the case is not placed in one that may lack its need
UNNAMED_ROOM = "Unnamed room"  # no block schedule has it, so the case never passes for one that waits
