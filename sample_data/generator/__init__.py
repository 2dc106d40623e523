"""The seeded recipes behind the synthetic samples. See README.md in the folder above."""
