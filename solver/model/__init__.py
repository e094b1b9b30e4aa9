"""What a planner says and gets: scenarios, plans and errors."""
