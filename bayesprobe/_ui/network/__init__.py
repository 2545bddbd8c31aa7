"""The graph view and the Network screen."""
