"""The words by which a file shows what it holds."""

from .words import alternatives

# The sheet that is taken, of several, for each argument.
USUAL_SHEETS = {"data": "Prices", "position": "Positions"}
# The first tag of a web page or of XML, which some vendors save under a spreadsheet's ending.
MARKUP_TAG = alternatives(codes=r"\?xml|!doctype|html|table|meta|head")
