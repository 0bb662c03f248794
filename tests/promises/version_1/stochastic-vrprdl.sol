Route #1: 1 4 6
Cost 591
