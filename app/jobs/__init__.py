"""Each command's work, without its terminal or window."""
