"""The Streamlit pages: widgets, state and words. All arithmetic is in verifcore."""
