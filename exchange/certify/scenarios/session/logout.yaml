title: Log out
about: The client sends a Logout before it closes the connection.
steps:
  - logout
