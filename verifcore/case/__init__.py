"""What a user asks for: sources, period, domain and settings."""
