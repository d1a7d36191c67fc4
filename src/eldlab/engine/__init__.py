"""The compiled evaluator: repair, cost, power flow, budget and trace."""
