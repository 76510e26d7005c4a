"""Names an algorithm, runs it on a case in another process, and verifies what it returns."""
