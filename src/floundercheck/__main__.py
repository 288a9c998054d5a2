import sys

from floundercheck.cli.main import main

sys.exit(main())
