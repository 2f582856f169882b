"""`resguardo serve`: deployments, the watch on the files, and the execution of what they schedule."""
