"""A person's own body: from tape measurements, or from a scan in clothes."""
