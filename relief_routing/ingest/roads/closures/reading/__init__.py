"""From files as agencies publish them to closures. `reader` has the steps."""
