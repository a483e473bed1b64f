"""One module per output format: each turns finished elements into bytes. Internal."""
