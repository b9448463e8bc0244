"""The way of a frame: from a source, through keying, to a fitted body."""
