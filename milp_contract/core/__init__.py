"""What every layer above shares: budgets, brackets, programs, results, distances and regions."""
