"""The local solver of an optimal power flow. Its bound is that of `bounds/network`."""
