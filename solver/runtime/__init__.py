"""A run's budget and progress, child processes, and compiling."""
