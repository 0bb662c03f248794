"""Readers and writers of instance and plan files.

`read.py` is the way in. `contents.py` and `text.py` decode a file, and `recognise.py` picks the module for its format.
Each format returns the fields of our JSON form, which the instance's type then validates.
"""
