"""Step 4: matched arrays are reduced to counts and sums that add across cases."""
