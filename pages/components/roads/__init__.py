"""Roads in the dashboard: importing an extract, and blocking roads on a map."""
