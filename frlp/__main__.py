"""`python -m frlp`."""

from frlp._cli import main

if __name__ == "__main__":
    main()
