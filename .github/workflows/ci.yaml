# Not yet run: it was written on a machine with neither GitHub Actions nor a Docker engine.
name: CI

on:
  push: { branches: [main] }
  pull_request:
  workflow_call:

permissions:
  contents: read

env:
  # With CI set, the tests insist on public data sets that are not in the repository.
  CI: ''

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run check:imports
      - run: npm test
      - run: npm run test:slow

  # The same cluster tests and sample pass on the built-in cluster (npm run test:cluster).
  # What is untried is kind itself, and building the image with Docker on the official base.
  kind:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - uses: actions/setup-go@v5
        with:
          go-version-file: test/tools/fake-gcs-server/go.mod
          cache-dependency-path: test/tools/fake-gcs-server/go.sum
      - uses: azure/setup-helm@v4
      - uses: helm/kind-action@v1
        with: { install_only: true }
      - run: npm ci
      - run: npm run kind:up
      - run: npm run test:kind
      - if: failure()
        run: kubectl logs --namespace graphjob-system deployment/graphjob
      - if: always()
        run: npm run kind:down
