"""The command line: Hydra, the checked config, and the session that pipelines work in."""
