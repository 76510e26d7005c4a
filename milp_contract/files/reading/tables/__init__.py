"""Edge lists, CSV and matrices, whose meaning has to be worked out from their cells."""
