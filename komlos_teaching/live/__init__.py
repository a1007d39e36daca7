"""The framework of the live figures: controls, painting, the picture in the browser, and style."""
