"""`python -m detailer`."""

from detailer.cli import main

if __name__ == "__main__":
    main()
