#!/bin/sh
# Installs the package outside the checkout, from a tarball and from git, and compiles the one-line policy there.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$project" && npm pack --silent --pack-destination "$work" >/dev/null)
for package in "$work"/polc-*.tgz "git+file://$project"; do
  cd "$(mktemp -d -p "$work")"
  echo '{ "private": true }' >package.json
  npm install --silent --no-audit --no-fund "$package"
  cp node_modules/polc/dsl-examples/one-line/* .
  npx --no-install polc compile hospital.pol -o guards.xqm
  cmp guards.xqm "$project/generated/one-line/hospital.xqm"
  npx --no-install prettier --plugin polc/prettier --check hospital.pol
  echo "Installed and compiled from ${package%%:*}"
done
