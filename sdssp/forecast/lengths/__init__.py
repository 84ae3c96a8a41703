"""How long cases really take, learned from their times in and out."""
