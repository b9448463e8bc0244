"""A day of visitors: the flow of one visit, and the store of them all."""
