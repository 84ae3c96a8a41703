"""The block committee's actions: its studies, and applying what they propose."""
