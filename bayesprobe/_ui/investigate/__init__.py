"""The Investigate screen."""
