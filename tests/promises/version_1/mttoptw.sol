Route #1: 1 0 2
Route #2: 3
Cost 4
