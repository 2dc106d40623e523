"""Step 5: counts and sums become scores."""
