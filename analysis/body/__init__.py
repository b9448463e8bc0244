"""The rigged body model."""
