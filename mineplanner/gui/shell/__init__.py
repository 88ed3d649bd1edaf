"""What surrounds the views: menus, docks, the tab widget, the welcome page, the manual and error reports."""
