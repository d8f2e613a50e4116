"""The arguments behind `classify`. Each settles some properties of some models, or stays silent."""
