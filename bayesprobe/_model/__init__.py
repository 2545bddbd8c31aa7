"""The network, what is known about it, and the figures that follow. Arrays in, numbers out."""
