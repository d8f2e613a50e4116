"""Process models, one file per format."""
