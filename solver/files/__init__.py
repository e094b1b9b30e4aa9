"""Reading and writing: scenarios, plans, facility lists and travel times."""
