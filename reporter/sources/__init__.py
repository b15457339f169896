"""Where a site's new data come from. A source only fetches; the readers parse."""
