#!/bin/sh
# Serves ward.xml on 127.0.0.1, from a temporary database, until it is interrupted. Needs Java and Maven.
# Usage, in a clone of polc: sh dsl-examples/service/start.sh [PORT]
set -eu
here=$(cd "$(dirname "$0")" && pwd)
project=$here/../..
port=${1:-8984}
password=${PASSWORD:-$(node -p 'crypto.randomUUID()')}
home=$(mktemp -d)
trap 'kill ${server:-} 2>/dev/null; rm -rf "$home"' EXIT
trap exit INT TERM

sh "$project/scripts/engines.sh" basex-http
mkdir -p "$home/webapp/WEB-INF"
node "$project/dist/src/cli/bin.js" compile "$here/ward.pol" --only patient,put,treat -o "$home/guards.xqm"
cp "$here/service.xqm" "$home/webapp"
cp "$here/web.xml" "$here/jetty.xml" "$home/webapp/WEB-INF"

# BaseX lets a user parse XML only with the right to create. These users can reach nothing but service.xqm.
set -- java -Dorg.basex.path="$home/" -cp "$project/.engines/basex-http/*"
"$@" org.basex.BaseX -c 'SET XINCLUDE false' -c "CREATE DB ward $here/ward.xml" \
  -c "CREATE USER nurse $password" -c 'GRANT create TO nurse' \
  -c "CREATE USER doctor $password" -c 'GRANT create TO doctor' \
  -c "ALTER PASSWORD admin $(node -p 'crypto.randomUUID()')"
echo "Starting on http://127.0.0.1:$port/patients/p1. The users nurse and doctor have the password $password"
# With -l and -s0, BaseX opens neither its database port nor one to stop it by.
"$@" org.basex.BaseXHTTP -l -s0 -h"$port" &
server=$!
wait $server
