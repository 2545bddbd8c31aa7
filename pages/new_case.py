"""Start a case from the analyst's own files."""

from bayesprobe._ui.new_case import steps, warming

steps.show()
warming.warm_up()
