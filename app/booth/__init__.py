"""Visitors: their way through the booth, and their store."""
