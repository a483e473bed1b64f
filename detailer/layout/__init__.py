"""Required steel to bars. Internal. docs/architecture.md explains the cast-in-place layout, which starts in `element`."""
