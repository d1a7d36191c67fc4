"""The AC power flow: Newton's method on a sparse block factorisation."""
