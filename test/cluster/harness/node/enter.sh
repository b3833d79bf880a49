#!/usr/bin/env bash
# enter.sh NODES_FOLDER NODE COMMAND...: from the sandbox's mount namespace, runs a command on a node.
namespaces=/proc/$(<"$1/$2/pid")/ns
exec nsenter --net="$namespaces/net" --mount="$namespaces/mnt" "${@:3}"
