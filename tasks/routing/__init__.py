"""Routing each flood through the reservoir. It ends in the table `cases`, from which every check starts."""
