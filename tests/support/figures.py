"""Reading a figure back."""

import io

from matplotlib.text import Text


def words(figure):
    figure.savefig(io.BytesIO(), format="raw", dpi=20)
    return [text.get_text() for text in figure.findobj(Text)]
