"""Writing a result in whichever formats the files' names ask for."""
