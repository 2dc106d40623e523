"""`python -m verifcore`."""

from verifcore.cli.main import main

raise SystemExit(main())
