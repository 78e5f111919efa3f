# From the repository's root: docker build -f deploy/Dockerfile -t parlor .
FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm run build \
    && npm pack --pack-destination /tmp \
    && npm install --global --prefix /opt/parlor --ignore-scripts /tmp/parlor-*.tgz

FROM node:24-bookworm-slim
COPY --from=build /opt/parlor /opt/parlor
RUN install -d -o node -g node -m 700 /data
ENV PATH=/opt/parlor/bin:$PATH HOST=0.0.0.0 PORT=3000 PARLOR_DATA_DIR=/data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/api/health`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
CMD ["parlor"]
