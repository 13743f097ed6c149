"""Run the test on the budget, and find what qualifies it, as plain records."""
