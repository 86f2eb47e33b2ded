"""One adapter for each engine, the pexpect session, and finding and installing engines."""
