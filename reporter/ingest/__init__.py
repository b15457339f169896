"""From a site's source into its store, and from the store to a record."""
