"""Top Trading Cycles for school choice (Abdulkadiroğlu and Sönmez 2003)."""
