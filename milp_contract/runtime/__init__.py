"""How a solve runs: its bracket, its budget, its scheduler and its child processes."""
