"""A layer of lines from a GIS, which becomes a graph where the ends of its lines meet."""
