"""The typical details. Each knows its steps of strength, its shapes and its slots, and gives bar sets."""
