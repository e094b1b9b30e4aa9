"""The dissertation's special cases. Each checks its assumptions before it runs."""
