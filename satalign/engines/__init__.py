"""One file per engine, all behind `interface.Engine`."""
