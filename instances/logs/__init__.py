"""Long logs of observed days, and the instances that they give.

`read.py` turns files into `Logs`. `days.py` fills their gaps, and `estimation.py` derives each problem's fields.
"""
