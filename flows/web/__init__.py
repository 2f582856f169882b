"""What a browser can reach: the portfolio and the reports, their addresses, and the guard of the server."""
