Route #1: 4 2 6
Cost 590
