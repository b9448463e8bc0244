"""What differs between systems in finding, opening and controlling USB cameras."""
