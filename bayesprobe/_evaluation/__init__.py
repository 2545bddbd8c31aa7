"""What a case and a policy can be expected to find: the estimates, simulation and the ceiling."""
