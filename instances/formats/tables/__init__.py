"""Tables of customers, vehicles and distances, as spreadsheets and other programs write them."""
