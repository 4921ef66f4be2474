"""`python -m upmsp`."""

from upmsp.cli import main

if __name__ == "__main__":
    main()
