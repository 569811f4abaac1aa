"""Every word that a reader knows, as data: a module for each topic, and in it the words by language.

`words` and `meanings` have the ways to declare them. The shape of a number or a date stays with its parser.
"""
