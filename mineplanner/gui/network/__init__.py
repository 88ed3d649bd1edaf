"""The map of the mine, where the network is edited and its plan is shown.

`scene` turns the workspace into arrays, `painting` paints them, and `gestures` handle the mouse and the keys. Each
imports only those before it, and the views and commands in this folder put them together.
"""
