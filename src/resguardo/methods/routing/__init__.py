"""Level-pool routing of a flood through a reservoir."""
