"""Search algorithms that know nothing of any one problem."""
