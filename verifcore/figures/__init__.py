"""Step 6: results become Plotly figures."""
