"""`solve`: which searcher and which prover runs on what, for how long and on which core."""
