Route #1: 3 2
Waits #1: 60 360
Cost 1.03713335296
