"""The New case screen, in four steps."""
