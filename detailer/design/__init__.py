"""Forces to required steel. Internal."""
