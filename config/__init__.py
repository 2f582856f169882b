"""Example dams, rule sets, expectation suites and the template of a new workspace."""
