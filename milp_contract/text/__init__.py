"""Values and instances as text, and files that are written whole."""
