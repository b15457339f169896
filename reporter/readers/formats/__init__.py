"""The providers' formats, each a short description on top of the table reader."""
