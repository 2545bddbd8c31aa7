"""What is believed about a network: the fraud rule, inference from outcomes, and learning."""
