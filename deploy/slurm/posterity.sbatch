#!/bin/bash
# Runs one job over all the nodes of an allocation:
#
#   sbatch --nodes 16 --time 2:00:00 posterity.sbatch JOB.json FOLDER [flags of posterity run]
#
# Redis and the API run on the first node, and a worker on each. FOLDER gets result.json, draws.csv, report.html and
# the logs. Two minutes before the time limit the job is stopped, and its partial result is written.
#
#   POSTERITY_COMMAND   the command, if `posterity` is not on PATH
#   POSTERITY_MODELS    your models' folder, which every node must be able to read
#   HEAD_ADDRESS        where the other nodes reach the first, if that is not its host name
#   REDIS_MEMORY        the most that Redis may take on the first node; by default 4gb
#
#SBATCH --job-name posterity
#SBATCH --ntasks-per-node 1
#SBATCH --exclusive
#SBATCH --no-requeue
#SBATCH --signal B:TERM@120
set -euo pipefail

if [ $# -lt 2 ]; then
  echo "Give the job's file and a folder for its results." >&2
  exit 2
fi
job=$1
mkdir -p "$2/redis"
folder=$(cd "$2" && pwd)
shift 2
read -ra posterity <<<"${POSTERITY_COMMAND:-posterity}"

# Other users can reach these ports and read command lines, so the secrets travel only in the environment.
secret() { od -An -N16 -tx1 /dev/urandom | tr -d ' \n'; }
password=$(secret)
address=${HEAD_ADDRESS:-$(hostname)}
port=$((20000 + SLURM_JOB_ID % 10000))
export POSTERITY_REDIS="redis://:$password@$address:$port"
POSTERITY_API_KEY=$(secret)
export POSTERITY_API_KEY POSTERITY_API_KEYS="slurm:$POSTERITY_API_KEY"

# Stopped in this order, so that Redis outlives its clients.
servers=()
stop() {
  for pid in "${servers[@]}"; do
    kill "$pid" 2>/dev/null && wait "$pid" || true
  done
}
trap stop EXIT

# Waits until the latest server's log matches a pattern.
await() {
  until grep -qs "$1" "$2"; do
    kill -0 "${servers[0]}" 2>/dev/null || { cat "$2" >&2; exit 1; }
    sleep 0.2
  done
}

: >"$folder/redis.log" >"$folder/api.log"
redis-server - >"$folder/redis.log" 2>&1 <<CONFIG &
bind $address
port $port
requirepass $password
dir "$folder/redis"
appendonly yes
save ""
maxmemory ${REDIS_MEMORY:-4gb}
maxmemory-policy noeviction
CONFIG
servers=($!)
await "Ready to accept" "$folder/redis.log"

"${posterity[@]}" api --host 127.0.0.1 --port 0 >"$folder/api.log" 2>&1 &
servers=($! "${servers[@]}")
await "listening on" "$folder/api.log"
url=$(grep -o -m1 'http://127.0.0.1:[0-9]*' "$folder/api.log" | head -1)

# The folder keeps its finished jobs, for `continue`. One that an earlier allocation left unfinished would share the workers.
for state in queued running; do
  for id in $("${posterity[@]}" jobs --url "$url" --state $state | grep -oE '^[0-9a-f-]{36}'); do
    "${posterity[@]}" cancel "$id" --url "$url" >/dev/null
  done
done

# A node that dies takes only its own worker, whose tasks go to the others.
srun --no-kill --kill-on-bad-exit=0 --wait 0 --whole --cpu-bind none --output "$folder/worker-%n.log" \
  "${posterity[@]}" worker 2>"$folder/srun.log" &
servers=($! "${servers[@]}")

"${posterity[@]}" run "$job" --url "$url" --json --draws "$folder/draws.csv" --report "$folder/report.html" "$@" \
  >"$folder/result.json" &
run=$!
trap 'kill -TERM $run' TERM
# A signal ends a wait early, so it is repeated for as long as the command runs.
while :; do
  wait $run && status=0 || status=$?
  kill -0 $run 2>/dev/null || break
done
echo "The jobs in $folder, by the ids that continue takes:"
"${posterity[@]}" jobs --url "$url"
exit $status
