"""What belongs to one browser tab: the scenario with its history, runs and jobs."""

from holdshort_dashboard.state.records import Topic
from holdshort_dashboard.state.run import Run, RunSettings
from holdshort_dashboard.state.visitors import workspace
from holdshort_dashboard.state.workspace import Workspace

__all__ = ["Run", "RunSettings", "Topic", "Workspace", "workspace"]
