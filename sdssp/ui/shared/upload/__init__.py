"""The one upload of cases, which Today, History, the Planner and Set-up share."""
