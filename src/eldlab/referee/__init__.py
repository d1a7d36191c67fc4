"""Verdicts on other people's results: a dispatch, a claimed cost, or a whole paper."""
