"""The Body tab."""
