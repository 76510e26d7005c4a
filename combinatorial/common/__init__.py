"""What every folder needs: errors, counts and compiling."""
