"""What the mouse and the keys do on the drawing: one class for each gesture."""
