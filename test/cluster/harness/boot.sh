#!/usr/bin/env bash
# The first process of the sandbox: Kubernetes' control plane, its nodes, and a stand-in for Cloud
# Storage. Every mount, address and process here lives in the sandbox's namespaces and ends with them.
set -euo pipefail

harness=$(dirname "$(realpath "$0")")
source "$harness/machine.sh"
state=$1
host_ip=$2
gcs_port=$3
nodes=("${@:4}")
api_ip=10.96.0.1

# There is no kube-proxy and no DNS: the API server listens on its Service's address itself, and
# calls webhooks at their pods' addresses.
create_network() {
  ip link set lo up
  ip address add "$api_ip/32" dev lo
  ip link add nodes type bridge
  # A bridge without an address of its own borrows one from a node, and changes it when that ends.
  ip link set nodes address 02:00:00:00:00:01 up
  ip address add "$host_ip/24" dev nodes
}

create_credentials() {
  local token
  token=$(openssl rand -hex 16)
  echo "$token,admin,admin,system:masters" >tokens.csv
  openssl req -x509 -newkey rsa:2048 -nodes -days 30 -subj /CN=graphjob-test \
    -addext "subjectAltName=IP:$api_ip" -keyout api.key -out api.crt 2>/dev/null
  cat >kubeconfig <<YAML
apiVersion: v1
kind: Config
current-context: test
contexts: [{ name: test, context: { cluster: test, user: admin } }]
clusters: [{ name: test, cluster: { server: "https://$api_ip", certificate-authority: api.crt } }]
users: [{ name: admin, user: { token: "$token" } }]
YAML
}

# Node N is 10.244.0.1N, and its pods are in 10.244.N.0/24. A line written to the pipe `off` in its
# folder cuts its power, and one written to `on` boots it again with its disk as it was.
run_node() {
  local name=$1 number=$2 folder=$state/nodes/$1
  local address=10.244.0.1$number
  mkdir -p "$folder/lib" "log/$name"
  mkfifo "$folder/off" "$folder/on"
  ip route add "10.244.$number.0/24" via "$address"
  for cgroup in /sys/fs/cgroup/*; do
    mkdir "$cgroup/$name"
    for file in cpuset.cpus cpuset.mems; do
      [[ ! -e $cgroup/$file ]] || cat "$cgroup/$file" >"$cgroup/$name/$file"
    done
    [[ ! -e $cgroup/cpu.shares ]] || echo 2048 >"$cgroup/$name/cpu.shares"
    echo "$BASHPID" >"$cgroup/$name/cgroup.procs"
  done
  while true; do
    ip netns add "$name"
    ip link add "$name" master nodes up type veth \
      peer name eth0 address "02:00:00:00:00:1$number" netns "$name"
    nsenter --net="/run/netns/$name" unshare --mount --pid --uts --ipc --cgroup --fork --mount-proc \
      bash "$harness/node/boot.sh" "$state" "$name" "$address" "10.244.$number" "$host_ip" "$api_ip" &
    echo $! >"$folder/pid"
    wait $!
    ip link delete "$name"
    ip netns delete "$name"
    read -r <"$folder/on"
  done
}

cd "$state"
mkdir log volumes
mount_file_systems "$state/log"
create_network
create_credentials

start gcs fake-gcs-server -scheme http -backend memory -log-level error \
  -host "$host_ip" -port "$gcs_port" -public-host "$host_ip:$gcs_port"
# etcd's binary is named after its Go package.
start etcd server --data-dir /run/etcd --unsafe-no-fsync --log-level warn \
  --listen-client-urls http://127.0.0.1:2379 --advertise-client-urls http://127.0.0.1:2379
start api kube-apiserver --etcd-servers http://127.0.0.1:2379 \
  --bind-address "$api_ip" --advertise-address "$api_ip" --secure-port 443 \
  --service-cluster-ip-range "$api_ip/24" --tls-cert-file api.crt --tls-private-key-file api.key \
  --token-auth-file tokens.csv --authorization-mode RBAC \
  --service-account-issuer "https://$api_ip" --service-account-key-file api.key \
  --service-account-signing-key-file api.key --kubelet-preferred-address-types InternalIP \
  --enable-aggregator-routing --enable-admission-plugins OwnerReferencesPermissionEnforcement

until kubectl --kubeconfig kubeconfig get --raw /readyz &>/dev/null; do sleep 1; done

start controllers kube-controller-manager --kubeconfig kubeconfig --leader-elect=false \
  --secure-port 0 --root-ca-file api.crt --service-account-private-key-file api.key \
  --flex-volume-plugin-dir /run/volume-plugins \
  --kube-api-qps 200 --kube-api-burst 400
start scheduler kube-scheduler --kubeconfig kubeconfig --leader-elect=false --secure-port 0
for index in "${!nodes[@]}"; do
  start "${nodes[index]}" run_node "${nodes[index]}" $((index + 1))
done

# A cluster with a part missing would only hang its tests, so the first to end takes the rest with it.
wait -n
