"""People's files, from bytes to cells, and from cells to a layout that explains them.

Reading a table goes: `sheets` gives its cells, `grid` finds its header, a reader's guesser proposes
a `layout`, and checks against the numbers accept that or stop. `choices` holds what the user's
options say, which goes before any guess.
"""
