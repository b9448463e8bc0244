"""The virtual studio: the demo, the fake camera and the truth for tests."""
