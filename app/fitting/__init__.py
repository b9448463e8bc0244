"""Bodies and poses from files: the work behind the Body and Picture pages and their commands."""
