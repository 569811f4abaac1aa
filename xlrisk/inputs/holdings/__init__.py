"""The one reader of holdings, for plain positions and for trades. Start at `_read_table` in reader.py.

The folders are its steps, and each imports only from those above it here:

    kinds/       the declaration of each instrument
    table/       finds the table, and gives each column a role; form.py names every rule in which tables differ
    sides/       long or short, and paying or receiving
    lines/       which lines are held, why the others are left out, and each line's book
    amounts/     how much of each line is held
    classifier/  what instrument each line is
    terms/       each line's terms: none, only its currency, or those that its kind declares
"""
