"""One neutral Report for each verdict, and its views: text, a page and a notebook's cell."""
