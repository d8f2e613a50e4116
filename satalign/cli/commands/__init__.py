"""One module per command; each defines the function `command`."""
