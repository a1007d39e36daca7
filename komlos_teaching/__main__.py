"""`python -m komlos_teaching` is the `komlos` command."""

from .cli import main

raise SystemExit(main())
