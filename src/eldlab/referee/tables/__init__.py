"""The verdicts on a whole table of results. `judge.judge_table` is the way in."""
