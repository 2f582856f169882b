"""Wind, waves and freeboard."""
