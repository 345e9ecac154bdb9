from lexspark.cli import main

raise SystemExit(main())
