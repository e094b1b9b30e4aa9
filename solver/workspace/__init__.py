"""Saved work, and the queue of background jobs."""
