"""The desktop window: widgets that show a project and pass the user's edits to it."""
