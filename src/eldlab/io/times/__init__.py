"""Read a column of times in each explicit format that fits all of it, and find its step."""
