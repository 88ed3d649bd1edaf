"""What surrounds the views: menus, docks, tabs, the welcome, notices and help."""
