"""The servers to which loggers deliver. What is new there is copied into a local folder."""
