"""The Streamlit app: its server, shell and components."""
