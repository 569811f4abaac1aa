"""The look of every workbook."""

from typing import Any

NAVY = "#1F3552"
BLUE = "#2F6DB5"
ORANGE = "#E08A1E"
RED = "#C0392B"
GREY = "#8A94A0"
TINT = "#EEF2F7"
SMALL_MONEY = 100  # Less than this is shown with decimals, as rounding it would lose too much.
LIGHTS = {"green": "#C6EFCE", "amber": "#FFE699", "red": "#F8B9B3"}

STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "title": {"bold": True, "font_size": 18, "font_color": NAVY, "num_format": "General", "align": "left"},
    "section": {"bold": True, "font_size": 12, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "valign": "vcenter", "text_wrap": True},
    "label": {"bold": True, "font_color": "#56606B", "bottom": 1, "bottom_color": "#C9CFD6"},
    "note": {"font_color": "#56606B", "font_size": 9, "align": "left"},
    "alert": {"font_color": RED, "align": "left"},
    "notice": {"bold": True, "font_size": 9, "font_color": "#7B1E14", "align": "left"},
    "input": {"bg_color": "#FFF8DC", "font_color": "#0000FF", "border": 1, "border_color": "#E3D9AE"},
    "tile": {
        "bold": True,
        "font_size": 16,
        "font_color": NAVY,
        "bg_color": TINT,
        "align": "center",
        "valign": "vcenter",
        "shrink": True,
    },
    "caption": {"font_color": "#56606B", "bg_color": TINT, "align": "center", "shrink": True},
    "bold": {"bold": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "inset": {"align": "left", "indent": 3},  # For a table that stands to the right of another.
    "wrap": {"text_wrap": True, "valign": "top"},
    "fit": {"shrink": True},
    "top": {"valign": "top"},
    "centre": {"align": "center"},
    "quoted": {"quote_prefix": True},  # As if typed after an apostrophe.
    "small": {"font_size": 10},
    "signature": {"font_color": NAVY, "bottom": 1, "bottom_color": GREY},
    # No format goes by a number's size, since LibreOffice then drops the sign of a small negative one. A sheet gives
    # `decimals` to money under SMALL_MONEY, such as the returns of a history with no position.
    "money": {"num_format": "#,##0", "align": "right"},
    "decimals": {"num_format": "0.0000"},
    "flow": {"align": "general"},
    "count": {"num_format": "#,##0", "align": "right"},
    "price": {"num_format": "#,##0.0000", "align": "right"},
    "ratio": {"num_format": "0.000", "align": "right"},
    "fine": {"num_format": "0.00000", "align": "right"},
    "tiny": {"num_format": "0.000E+00", "align": "right"},
    "percent": {"num_format": "0.0%", "align": "right"},
    "basis": {"num_format": "0.00%", "align": "right"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    # A maturity may be a date or a number of years.
    "day": {"num_format": "[>100]yyyy-mm-dd;General", "align": "right"},
}
