"""Workers, the output folder and the issuing of revisions. Internal."""
