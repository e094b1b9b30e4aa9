"""Long work, done in warm worker processes so that no page waits for it."""
