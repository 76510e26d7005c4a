"""A module for each command, which imports what is heavy only when the command runs."""
