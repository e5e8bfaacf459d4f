title: Answer a TestRequest
about: The Heartbeat must repeat the TestReqID.
steps:
  - send: test_request
