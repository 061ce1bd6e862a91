"""The CEC benchmark suites.

`protocols` says what each suite offers. Each year's module describes its functions as lists of
`steps`, and one compiled `kernel` follows such a list for eight points at a time.
"""
