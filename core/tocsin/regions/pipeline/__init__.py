"""Monitor many series in four steps: fit each, pool what they know, calibrate, and run.

`steps.py` has the order, and each step has a file. `member.py` is what they start from.
"""
