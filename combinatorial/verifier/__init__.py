"""The searches behind `verify`. They share no code with any method that finds an answer."""
