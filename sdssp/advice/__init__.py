"""One module for each question of the day. Nothing here touches a database or a clock."""
