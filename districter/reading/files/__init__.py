"""From a path to its content: archives, kinds of file and encodings."""
