# One image for the operator, the executors and RepoStreams. The base needs Node 24, npm and glibc.
ARG BASE_IMAGE=node:24-bookworm-slim

# No stage names a platform: only buildx would know the builder's own.
FROM $BASE_IMAGE AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit
COPY . .
RUN node scripts/build.js

FROM $BASE_IMAGE AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --omit=dev \
  && find node_modules -type f \( -name '*.d.ts' -o -name '*.map' \) -delete

FROM $BASE_IMAGE
LABEL org.opencontainers.image.title=GraphJob org.opencontainers.image.licenses=Apache-2.0
ENV NODE_ENV=production
WORKDIR /app
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
# A number, so that Kubernetes can check runAsNonRoot.
USER 65532:65532
# With compiler threads, Node can hang at exit, and a finished pod would never end.
ENTRYPOINT ["node", "--no-concurrent-recompilation", "--no-concurrent-sparkplug", "/app/bin/graphjob.js"]
