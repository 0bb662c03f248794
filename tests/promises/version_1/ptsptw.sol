Route #1: 1 4 2 3
Cost 101.25
