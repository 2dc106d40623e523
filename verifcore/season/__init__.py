"""The slots of a case: running them, keeping their statistics, and calibrating on them."""
