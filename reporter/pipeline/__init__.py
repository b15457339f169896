"""One pass over the sites: pull new data, write the reports that are due, and mail them."""
