#!/bin/bash
# A throwaway PostgreSQL for the tests, on a free loopback port.
#   export BUFFERWISE_TEST_DATABASE_URL=$(bash .ci/postgres.sh start FOLDER)
#   bash .ci/postgres.sh stop FOLDER
# FOLDER must not exist yet, and is removed by `stop`.
set -euo pipefail
action=${1:?start or stop}
folder=$(realpath -m "${2:?a folder for the data}")
bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)

# PostgreSQL refuses to run as root.
as_owner() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }

case $action in
start)
  mkdir "$folder"
  if [ "$(id -u)" = 0 ]; then chown postgres "$folder"; fi
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close() })')
  as_owner "$bin/initdb" --pgdata "$folder" --username bufferwise --auth trust --encoding UTF8 --no-locale --no-sync >/dev/null
  as_owner "$bin/pg_ctl" start --pgdata "$folder" --log "$folder/log" --wait --silent --options \
    "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c max_connections=300" </dev/null >&2
  echo "postgres://bufferwise@127.0.0.1:$port/postgres"
  ;;
stop)
  as_owner "$bin/pg_ctl" stop --pgdata "$folder" --mode immediate --silent
  rm -rf "$folder"
  ;;
*)
  echo "usage: $0 start|stop FOLDER" >&2
  exit 2
  ;;
esac
