"""``python -m perigame``."""

from perigame.cli import main

if __name__ == "__main__":
    main()
