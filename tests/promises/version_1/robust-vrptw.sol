Route #1: 1
Route #2: 3 4 2
Cost 223.47800732
