#!/usr/bin/env bash
# Runs a command, such as the cluster tests, against the cluster that up.sh made. It serves a
# stand-in for Cloud Storage on this machine's address in kind's network, which needs Linux.
set -euo pipefail
cd "$(dirname "$0")/../.."

work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; rm -rf "$work"' EXIT
go build -C test/tools/fake-gcs-server -o "$work/" tool
kind get kubeconfig --name graphjob >"$work/kubeconfig"

node=graphjob-control-plane
host=$(docker inspect "$node" --format '{{.NetworkSettings.Networks.kind.Gateway}}')
"$work/fake-gcs-server" -scheme http -backend memory -log-level error \
  -host "$host" -port 4443 -public-host "$host:4443" &

KUBECONFIG=$work/kubeconfig \
  CLUSTER_IMAGE=graphjob:dev \
  CLUSTER_GCS_ENDPOINT=http://$host:4443 \
  CLUSTER_NODE_SHELL="docker exec --interactive" \
  "$@"
