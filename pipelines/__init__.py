"""One short stage per job. Each has `run(config, session)`, which returns the exit status."""
