"""Reading a dam file, with every problem in it at once."""
