#!/usr/bin/env python
from valys.cli import main

if __name__ == "__main__":
    main()
