# What the first processes of the control plane and of a node both do.

# Takes the folder that is to hold the logs.
mount_file_systems() {
  mount --make-rprivate /
  mount -t sysfs sysfs /sys
  mount -t tmpfs tmpfs /sys/fs/cgroup
  while IFS=: read -r _ controllers _; do
    [[ -n $controllers ]] || continue
    local folder=/sys/fs/cgroup/${controllers#name=}
    mkdir "$folder"
    mount -t cgroup -o "${controllers/#name=/none,name=}" cgroup "$folder"
  done </proc/self/cgroup
  mount -t tmpfs tmpfs /run
  mount --bind "$1" /var/log
}

start() {
  local name=$1
  shift
  "$@" &>>"/var/log/$name.log" &
}
