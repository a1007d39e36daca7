"""One module of figures and widgets for each notebook."""
