"""The network: entities and the transactions between them, as tables and as arrays."""
