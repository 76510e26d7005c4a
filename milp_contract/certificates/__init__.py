"""The producer of certificates. It proves the bound anew, in steps that `combinatorial/checker.py` can follow."""
