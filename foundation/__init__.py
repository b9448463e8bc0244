"""What every package shares: errors, text and atomic files, tables, units and array types."""
