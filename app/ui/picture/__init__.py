"""The Picture tab."""
