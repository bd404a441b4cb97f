# The settings are described in docs/deployment.md.
services:
  tocsin:
    build: .
    image: tocsin
    restart: unless-stopped
    ports:
      - 127.0.0.1:8050:8050 # for the TLS proxy on this host
    env_file:
      - path: tocsin.env
        required: false
    volumes:
      - data:/var/lib/tocsin
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
