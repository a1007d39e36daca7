"""A small system whose names could be taken for HTML or for a formula."""

import komlos_lib as kl

CLUBS = kl.SetSystem.from_sets({"everyone": range(40), "<b>$\\x{$": range(5), "choir": [7, 9]})
