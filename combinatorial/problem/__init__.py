"""What is asked, of which graph, in exact numbers."""
