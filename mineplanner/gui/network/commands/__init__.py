"""The commands of the drawing, as menus and tool bars offer them."""
