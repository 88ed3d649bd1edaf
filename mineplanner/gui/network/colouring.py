"""Moved."""

from mineplanner.gui.network.scene.colouring import ColourBy as ColourBy
