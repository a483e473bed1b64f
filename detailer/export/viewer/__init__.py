"""index.html: the whole set on one page that needs no server. Its script and its wording are in `symbols/viewer/`."""

from detailer.export.viewer.page import INDEX, index_bytes
from detailer.export.viewer.parts import IndexPart, earlier_parts, element_part
from detailer.export.viewer.views import SheetViews, views_of

__all__ = ["INDEX", "IndexPart", "SheetViews", "earlier_parts", "element_part", "index_bytes", "views_of"]
