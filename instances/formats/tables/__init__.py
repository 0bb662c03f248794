"""Tables of customers, vehicles and distances, as spreadsheets and other programs write them.

A table is read in steps: lines become cells (`cells.py`); the headings and rows are found (`grid.py`); each column gets
a meaning and a unit (`columns.py`); and `stops.py` makes an instance's fields of them, with the help of `depots.py`,
`times.py`, `travel.py` and `fleet.py`. `layouts.py` and `sheets.py` start this for text or JSON, and for a workbook.
"""
