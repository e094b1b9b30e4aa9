"""Reading a plan: why hospitals are late, and what would help."""
