#!/usr/bin/env bash
# The first process of a node: a kubelet and a container runtime, in namespaces of their own.
set -euo pipefail

config=$(dirname "$(realpath "$0")")
source "$config/../machine.sh"
state=$1
name=$2
address=$3
pod_prefix=$4
host_ip=$5
api_ip=$6

mount_disks() {
  mount --bind "$state/nodes/$name/lib" /var/lib
  # Every node sees this folder, as it would a network file system.
  mkdir -p /var/lib/graphjob-test
  mount --bind "$state/volumes" /var/lib/graphjob-test

  # The kubelet insists on these values. It is shown plain files, and the kernel keeps its own.
  for setting in vm/overcommit_memory=1 kernel/panic=10 kernel/panic_on_oops=1; do
    local file
    file=$(mktemp -p /run)
    echo "${setting#*=}" >"$file"
    mount --bind "$file" "/proc/sys/${setting%=*}"
  done
  mount --make-rshared /
}

# Pods reach the control plane and the store. Nothing needs them to reach those of another node.
join_network() {
  hostname "$name"
  ip link set lo up
  ip link set eth0 up
  ip address add "$address/24" dev eth0
  ip route add "$api_ip/32" via "$host_ip"
  ip link add pods type bridge
  ip link set pods address 02:00:00:00:01:01 up
  ip address add "$pod_prefix.1/24" dev pods
  # This setting is the network namespace's own.
  echo 1 >/proc/sys/net/ipv4/ip_forward
  mkdir /run/cni
  sed "s/POD_PREFIX/$pod_prefix/g; s/HOST_IP/$host_ip/; s/API_IP/$api_ip/" "$config/pods.conflist" \
    >/run/cni/pods.conflist
}

# The cable goes first, so that no peer is told of a closed connection.
await_power_cut() {
  read -r <"$state/nodes/$name/off"
  ip link set eth0 down
}

mount_file_systems "$state/log/$name"
mount_disks
join_network

start containerd containerd --config "$config/containerd.toml"
until ctr version &>/dev/null; do sleep 0.2; done
start kubelet kubelet --kubeconfig "$state/kubeconfig" --config "$config/kubelet.yaml" --node-ip "$address"
await_power_cut &

# As the first process this also collects the containers' shims, and its end kills them all.
wait -n
