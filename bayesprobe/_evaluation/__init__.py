"""What a policy can be expected to find: simulation, the ceiling, and networks to try them on."""
