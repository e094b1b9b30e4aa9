"""The Studies page: its controls, its jobs and its findings."""
