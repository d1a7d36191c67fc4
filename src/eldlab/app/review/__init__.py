"""The review page: `pipeline=verify table=...` for reviewers who do not program."""
