"""Step 3: fields are brought to common times and points, and a domain is chosen."""
