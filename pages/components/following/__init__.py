"""Follow an operation on the Plan page: the time now, reports, and what has to be passed on."""
