"""The `verifcore` command."""
