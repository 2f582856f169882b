"""The sections of the report, with one folder for each subject."""
