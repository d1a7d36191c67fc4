"""MLflow runs. No other package imports MLflow."""
