"""The whole public interface. Every later release keeps these names and arguments working."""
