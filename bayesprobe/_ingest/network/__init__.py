"""From checked columns to a network."""
