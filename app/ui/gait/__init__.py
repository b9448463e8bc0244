"""The gait screen."""
