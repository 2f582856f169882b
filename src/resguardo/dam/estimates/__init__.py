"""The keys of floods that are estimated without a gauge, and of the cross-checks."""
