"""From a column of text to amounts, dates, ids and priors."""
