"""A student's own copy of the course.

`course` lists what we hand out, and `folder` copies it. `editions` tells our cells from the
student's, with the help of the folder's `record`. An `update` finds where our cells went
(`matching`), sends the student's after them (`carrying`), and puts each notebook together
(`merge`). `renaming` gives their code today's names. `progress` finds the student's place, and
`server` starts JupyterLab.
"""

from .course import FIRST, course_folder
from .folder import copy_course
from .server import PAGE, SETTINGS, WIDGET_VIEW, launch, pre_save_hook, strip_widgets

__all__ = ["FIRST", "PAGE", "SETTINGS", "WIDGET_VIEW", "copy_course", "course_folder", "launch"]
__all__ += ["pre_save_hook", "strip_widgets"]
