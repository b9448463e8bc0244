"""From a hull to a labelled skeleton and rough joints, after Tanaka et al."""
