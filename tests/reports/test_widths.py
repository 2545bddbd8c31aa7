from bayesprobe._reports.widths import fitted


def test_among_many_cells_of_one_length_the_first_are_measured():
    """Any other choice could differ from one run to the next, and so could the report."""
    narrow = [f"iiii{number:04}" for number in range(2_000)]
    assert fitted(["A", "B"], [["WWWW0000", *narrow], ["x"]], 40) == fitted(["A", "B"], [["WWWW0000"], ["x"]], 40)
