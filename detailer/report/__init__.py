"""The calculation report as chapters of text, tables, figures and workings that know no file format. Internal."""
