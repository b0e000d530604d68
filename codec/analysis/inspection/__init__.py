"""What `viewlab inspect` shows of a stream: tables, a header trace and block data."""
