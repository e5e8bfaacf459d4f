# The demo venue, and the example QuickFIX client, which buys 100 shares and prints its reports.
#   docker compose -f docker/compose.yaml up --build
services:
  exchange:
    build: {context: .., dockerfile: docker/Dockerfile}
    image: exchange-simulator
    environment:
      - EXCHANGE_TOKEN  # if it is not set, the ready line gives a generated one
    ports:
      - 127.0.0.1:9878:9878  # FIX
      - 127.0.0.1:9879:9879  # ITCH
      - 127.0.0.1:9880:9880  # the control API and the console
    volumes:
      - data:/data  # `down --volumes` starts afresh

  client:
    build: {context: .., dockerfile: docker/Dockerfile, target: client}
    command: [buy, "100", ZVZZT, --host, exchange]
    depends_on:
      exchange: {condition: service_healthy}

volumes:
  data:
