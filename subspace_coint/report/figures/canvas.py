"""A figure that belongs to its caller alone, and still shows itself when asked."""

import io

from matplotlib.figure import Figure


class OwnFigure(Figure):
    """pyplot does not know of it, so a notebook shows it once and a loop leaks nothing."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()

    def show(self, warn: bool = True) -> None:
        """Show the figure in a window, which is borrowed from pyplot."""
        from matplotlib import pyplot

        window = pyplot.figure(figsize=(self.get_figwidth(), self.get_figheight()))
        window.canvas.figure = self
        self.set_canvas(window.canvas)
        pyplot.show()
