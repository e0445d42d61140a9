"""`python -m antjam.orchestration` is `antjam`."""

from antjam.orchestration.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
