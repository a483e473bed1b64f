"""Required steel to bars. Internal."""
