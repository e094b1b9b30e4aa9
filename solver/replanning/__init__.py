"""Taking in news, and planning what is left with the past frozen."""
