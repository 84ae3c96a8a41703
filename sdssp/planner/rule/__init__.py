"""The rules for releasing time: thresholds, release dates and the exact optimum."""
