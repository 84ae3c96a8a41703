"""What a policy leads to, worked out exactly or by simulation."""
