#!/usr/bin/env python
"""The same as the `soilweb` command."""

from soilweb.cli import main

if __name__ == "__main__":
    main()
