"""Text, figures, LaTeX and HTML, from plain arrays and frames."""
