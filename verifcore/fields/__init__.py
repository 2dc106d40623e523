"""Step 2: layers become fields, in mm over a stated period, on a grid or at stations."""
