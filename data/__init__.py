"""Records and curves of the example dams."""
