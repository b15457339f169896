# See docs/deployment.md.
services:
  wind-reporter:
    build: .
    command: serve
    user: ${WIND_USER:-1000:1000}
    volumes:
      - ./data:/data
    env_file:
      - path: secrets.env
        required: false
    init: true
    restart: unless-stopped
    stop_grace_period: 2m # lets the report in hand finish
