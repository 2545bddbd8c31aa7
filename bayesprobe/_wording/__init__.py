"""Sentences that the screens, the command line and the reports share."""
