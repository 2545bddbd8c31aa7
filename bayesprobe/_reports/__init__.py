"""One report model, and one writer for each format."""
