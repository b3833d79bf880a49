#!/usr/bin/env bash
# Makes a kind cluster named graphjob, installs this checkout on it and runs a sample.
# Run it again to load a change.
set -euo pipefail
cd "$(dirname "$0")/../.."

missing=()
for program in docker kind kubectl helm; do
  command -v "$program" >/dev/null || missing+=("$program")
done
if [[ ${missing[*]-} ]]; then
  echo "Install these first: ${missing[*]}" >&2
  exit 1
fi
if ! docker info >/dev/null; then
  echo "Docker does not answer: start it, and check that this user may use it." >&2
  exit 1
fi

# First, so that a build that fails leaves no cluster behind.
docker build --tag graphjob:dev .
kind get clusters | grep -qx graphjob || kind create cluster --name graphjob --wait 2m
# Everything below goes to kubectl's current context, which this sets.
kind export kubeconfig --name graphjob
kind load docker-image graphjob:dev --name graphjob
scripts/kind/install.sh graphjob:dev
scripts/kind/sample.sh default
