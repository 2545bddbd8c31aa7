"""New data for a case under way. Each kind is worked out as a Change, shown to the analyst, and then applied whole."""
