"""Rule sets, and what they ask of one dam."""
