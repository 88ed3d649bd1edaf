"""Moved."""

from mineplanner.model.figures import task_range
from mineplanner.model.loading import advance as advance
from mineplanner.model.loading import share_done as share_done
from mineplanner.model.loading import shares_while_up as shares_while_up

metres_along = task_range
