"""The statistics, and the one CUSUM recursion."""
