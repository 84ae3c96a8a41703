"""The words, tables and pictures of changes to the block schedule."""
