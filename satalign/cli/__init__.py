"""The `satalign` command."""
