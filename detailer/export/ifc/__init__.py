"""The concrete and every bar as IFC4, written from the elements' entries of model.json."""

from detailer.export.ifc.model import IFC, ifc_bytes

__all__ = ["IFC", "ifc_bytes"]
