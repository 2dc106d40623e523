"""Many cases: running them, keeping their statistics, and calibrating on them."""
