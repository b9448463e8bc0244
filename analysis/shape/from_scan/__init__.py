"""The body inside a scan of a dressed person (Ohyama et al.)."""
