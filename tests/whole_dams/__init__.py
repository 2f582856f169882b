"""A generator of whole dam files, and the properties that every dam must have. See docs/contributing/properties.md."""
