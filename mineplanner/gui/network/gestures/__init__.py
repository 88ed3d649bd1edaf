"""What the mouse and the keys do on the map, with one class for each gesture."""
