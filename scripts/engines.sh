#!/bin/sh
# Fetches current BaseX, its HTTP server, Saxon-HE and eXist-db into .engines/. Needs Maven.
# With names as arguments, it fetches only those.
set -eu
cd "$(dirname "$0")/.."
wanted=" ${*:-basex basex-http saxon exist} "

# A folder's name; a group, an artifact and a version; and the groups of dependencies to leave out.
fetch() {
  case $wanted in *" $1 "*) ;; *) return 0 ;; esac
  [ -f ".engines/$1/$3-$4.jar" ] && return
  project=$(mktemp -d)
  exclusions=
  for group in ${5:-}; do
    exclusions="$exclusions<exclusion><groupId>$group</groupId><artifactId>*</artifactId></exclusion>"
  done
  # Some of these name repositories of their own. Maven Central has all that they need, so those are turned off.
  repositories=
  for id in ${6:-}; do
    repositories="$repositories<repository><id>$id</id><url>file:///none</url>"
    repositories="$repositories<releases><enabled>false</enabled></releases><snapshots><enabled>false</enabled></snapshots></repository>"
  done
  cat > "$project/pom.xml" <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polc</groupId><artifactId>engine</artifactId><version>0</version>
  <repositories>$repositories</repositories>
  <dependencies>
    <dependency>
      <groupId>$2</groupId><artifactId>$3</artifactId><version>$4</version><exclusions>$exclusions</exclusions>
    </dependency>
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
fetch basex-http org.basex basex-api 11.8 'net.xqj org.xmldb com.ettrema' 'basex'
fetch saxon net.sf.saxon Saxon-HE 12.9
fetch exist org.exist-db exist-core 6.3.0 '' 'exist-db exist-db-snapshots'
