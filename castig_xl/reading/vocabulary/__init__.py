"""Every word that is recognised, once.

| to add                                                      | open                |
| a table, a header, or a synonym of a title or a header      | schema.py           |
| a header whose meaning depends on its neighbours, or a flag | other_headers.py    |
| a word for results, totals, notes or copies                 | layout_words.py     |
| a word that shows unread input to matter, or not to         | structural_words.py |
| a word that a cell holds: a type, a direction, a quantity   | words.py            |
| a function or a Greek letter in an expression               | symbols.py          |
| a word of the functions for hand methods                    | hand_methods.py     |
| a word of an exercise, a class list or a student's entry    | exercises.py        |
| a unit                                                      | units.py            |
"""
