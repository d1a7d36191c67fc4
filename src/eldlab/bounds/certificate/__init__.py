"""A lower bound that others can check without eldlab."""
