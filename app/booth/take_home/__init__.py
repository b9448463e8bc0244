"""A visitor's clip and card on their own phone, over the booth's own network."""
