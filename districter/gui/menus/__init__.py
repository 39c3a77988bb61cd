"""The commands of the window, a module for each menu."""
