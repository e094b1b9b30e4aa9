"""What users keep between visits, in SQLite. Nothing here imports Streamlit."""
