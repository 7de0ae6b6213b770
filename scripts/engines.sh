#!/bin/sh
# Fetches current BaseX and Saxon-HE into .engines/, for the tests and the benchmark. Needs Maven.
set -eu
cd "$(dirname "$0")/.."

fetch() {
  [ -f ".engines/$1/$3-$4.jar" ] && return
  project=$(mktemp -d)
  cat > "$project/pom.xml" <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polc</groupId><artifactId>engine</artifactId><version>0</version>
  <dependencies>
    <dependency><groupId>$2</groupId><artifactId>$3</artifactId><version>$4</version></dependency>
  </dependencies>
</project>
POM
  mvn --quiet --batch-mode -f "$project/pom.xml" dependency:copy-dependencies -DoutputDirectory="$project/jars"
  rm -rf ".engines/$1"
  mkdir -p .engines
  mv "$project/jars" ".engines/$1"
  rm -r "$project"
}

fetch basex org.basex basex 11.8
fetch saxon net.sf.saxon Saxon-HE 12.9
