"""What tests share: markets, mechanisms, and the definitions by brute force."""
