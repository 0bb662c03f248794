Route #1: 4 3 2
Route #2: 1
Cost 231.105208254
