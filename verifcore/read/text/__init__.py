"""Readers of text formats and workbooks. `recognise` tells which one a file needs."""
