Route #1: 1
Route #2: 4 3 2
Cost 218.272334772
