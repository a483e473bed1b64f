"""Points, frames, bent centre lines and the contact between bars, on arrays. Internal."""
