#!/usr/bin/env bash
# Runs a command beside a one-machine Slurm cluster, then stops the cluster.
#
#   local-cluster.sh COMMAND [ARGUMENT…]
#
# The cluster has no authentication: while it runs, anyone who is logged in to this machine can run jobs as you.
set -euo pipefail

fail() { echo "error: $*" >&2; exit 2; }

(($#)) || fail "name a command to run, as in: $0 sinfo"
PATH=$PATH:/usr/sbin
for tool in slurmctld slurmd sbatch ss; do
  command -v "$tool" >/dev/null || fail "$tool is missing. On Debian: apt install slurmctld slurmd iproute2"
done

# The daemons listen on the address of this machine's name, whatever NodeAddr says.
addresses=$(getent ahostsv4 "$(hostname)" | awk '{ print $1 }') || fail "the name $(hostname) has no address."
if grep -qv '^127\.' <<<"$addresses"; then
  fail "the name $(hostname) has an address that other machines can reach. Map it to 127.0.0.1 in /etc/hosts."
fi
address=$(head -1 <<<"$addresses")

port=${BIQA_SLURM_PORT:-16817}
listening() { ss -Hltn "( sport = :$port or sport = :$((port + 1)) )" | awk '{ print $4 }'; }
[[ -z $(listening) ]] || fail "port $port or $((port + 1)) is taken. Set BIQA_SLURM_PORT to a free pair's first."

folder=$(mktemp -d -t biqa-slurm-XXXXXX)
mkdir "$folder/state" "$folder/spool"
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=biqa
SlurmctldHost=$(hostname -s)($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
# A requeued job waits for its old credential to expire, two minutes by default.
AuthInfo=cred_expire=5
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName=local NodeAddr=$address NodeHostname=$(hostname -s) CPUs=2
PartitionName=local Nodes=local Default=YES State=UP
CONF

daemons=()
stop() {
  local status=$?
  if [[ ${ready-} ]]; then
    scancel --partition=local || true
    for _ in {1..40}; do
      [[ $(squeue --noheader) ]] || break
      sleep 1
    done
  else
    tail -n 20 "$folder"/*.log >&2
  fi
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$folder"
  exit "$status"
}
trap stop EXIT
trap 'exit 130' INT TERM

# In sessions of their own, the daemons outlive a Ctrl-C for long enough to cancel the jobs.
setsid slurmctld -D >"$folder/slurmctld.log" 2>&1 &
daemons+=($!)
setsid slurmd -D -N local >"$folder/slurmd.log" 2>&1 &
daemons+=($!)

for _ in {1..60}; do
  sleep 0.5
  [[ $(jobs -pr | wc -l) == 2 ]] || break
  if listening | grep -qv '^127\.'; then
    fail "Slurm listens beyond loopback, so it was stopped."
  fi
  if [[ $(listening | wc -l) == 2 && $(sinfo --noheader --format=%t) == idle ]]; then
    ready=yes
    break
  fi
done
[[ ${ready-} ]] || fail "Slurm did not start. Its logs follow."

"$@"
