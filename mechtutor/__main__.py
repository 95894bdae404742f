"""`python -m mechtutor`, for where the scripts folder is not on the PATH."""

from mechtutor.cli.main import main

if __name__ == "__main__":
    main()
