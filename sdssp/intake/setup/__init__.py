"""Files of blocks, surgeons and rooms, and drafts of them from cases."""
