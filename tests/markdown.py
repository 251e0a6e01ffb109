"""Tables printed ready for the docs."""


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |")


def print_heading(*headings):
    print()
    print_row(*headings)
    print("|---" * len(headings) + "|")
