"""Required steel to bars. Internal.

The cast-in-place layout starts in `element`, and docs/architecture.md explains it.
"""
