"""How to solve: engines that know no problem, and each problem's plug-ins for them."""
