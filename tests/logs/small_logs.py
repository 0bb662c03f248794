"""Logs small enough to work out by hand."""

from ..command_line import saved

# The distances are 5 from the mill to the bakery, 5 from there to the cafe, and 6 back.
CUSTOMERS = """capacity: 20
name,x,y,demand,due
Mill,0,0,0,100
Bakery,3,4,4,12
Cafe,6,0,7,20
"""

# The usual times are: Mill to Bakery 10, Bakery to Cafe 6, Cafe to Mill 8.
# Day 1's repeated rows count as 6, so the days' paces are 18/24, 16/16 and 22/16.
TIMES = """day,from,to,time
1,Mill,Bakery,5
1,Mill,Bakery,7
1,Bakery,Cafe,4
1,Cafe,Mill,8
2,Mill,Bakery,10
2,Bakery,Cafe,6
3,Mill,Bakery,14
3,Bakery,Cafe,8
"""

DEMANDS = """day,customer,demand
1,Bakery,2
1,Cafe,6
2,Bakery,4
2,Bakery,3
3,Bakery,
3,Cafe,18
"""


def files(folder, **texts):
    """The customers' file, and the keywords that name the logs."""
    customers = saved(folder / "customers.csv", texts.pop("customers", CUSTOMERS))
    return customers, {f"observed_{kind}": saved(folder / f"{kind}.csv", text) for kind, text in texts.items()}


def flags(keywords):
    return [word for name, value in keywords.items() for word in (f"--{name.replace('_', '-')}", value)]
