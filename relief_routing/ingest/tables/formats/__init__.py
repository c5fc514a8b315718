"""One reader for each kind of file. Each gives tables of text."""
