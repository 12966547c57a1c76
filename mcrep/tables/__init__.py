"""A study's figures as a table: its layout and notes, in text, Markdown, LaTeX and CSV."""
