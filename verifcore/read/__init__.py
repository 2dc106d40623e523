"""Step 1: files become layers, the records that they hold, still in the files' own units."""
