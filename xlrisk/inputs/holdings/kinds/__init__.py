"""What each instrument is: a file with the declaration of each, and the registry that lists them."""
