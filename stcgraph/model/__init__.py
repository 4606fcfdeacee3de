"""Markets, matchings, lotteries and errors. Nothing here computes a matching."""
