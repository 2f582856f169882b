"""The rule set's checks of freeboard and discharge."""
