"""From silhouettes to joints."""
