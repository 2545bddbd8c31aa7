"""The list of cases, and the ways to start one."""
