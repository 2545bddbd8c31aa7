"""The Red flags screen, and the evidence that Investigate shows too."""
