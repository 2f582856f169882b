"""The report: HTML and figures. It reads stored tables and computes nothing."""
