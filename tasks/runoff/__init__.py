"""From rain to flow: basins, losses, rivers, dams upstream, and the river downstream."""
