"""`python -m satalign`."""

from satalign.cli.main import main

if __name__ == "__main__":
    main()
