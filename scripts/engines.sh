#!/bin/sh
# Fetches current BaseX, its HTTP server, Saxon-HE and eXist-db into .engines/. Needs Maven.
# With names as arguments, it fetches only those.
set -eu
cd "$(dirname "$0")/.."
wanted=" ${*:-basex basex-http saxon exist} "

# A group, an artifact and a version; then the groups of its own dependencies to leave out.
dependency() {
  printf '<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version><exclusions>' "$1" "$2" "$3"
  for group in ${4:-}; do printf '<exclusion><groupId>%s</groupId><artifactId>*</artifactId></exclusion>' "$group"; done
  printf '</exclusions></dependency>'
}

# Some of these name repositories of their own. Maven Central has all that is needed, so those are turned off.
unused() {
  for id in basex exist-db exist-db-snapshots; do
    printf '<repository><id>%s</id><url>file:///none</url>' "$id"
    printf '<releases><enabled>false</enabled></releases><snapshots><enabled>false</enabled></snapshots></repository>'
  done
}

# A folder's name, a jar that shows it to be complete, and its dependencies.
fetch() {
  case $wanted in *" $1 "*) ;; *) return 0 ;; esac
  [ -f ".engines/$1/$2.jar" ] && return
  project=$(mktemp -d)
  cat > "$project/pom.xml" <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polc</groupId><artifactId>engine</artifactId><version>0</version>
  <repositories>$(unused)</repositories>
  <dependencies>$3</dependencies>
</project>
POM
  mvn --quiet --batch-mode -f "$project/pom.xml" dependency:copy-dependencies -DoutputDirectory="$project/jars"
  rm -rf ".engines/$1"
  mkdir -p .engines
  mv "$project/jars" ".engines/$1"
  rm -r "$project"
}

fetch basex basex-11.8 "$(dependency org.basex basex 11.8)"
# RESTXQ needs neither XQJ, XML:DB nor WebDAV, whose libraries are not on Maven Central.
fetch basex-http jetty-webapp-11.0.24 "
  $(dependency org.basex basex-api 11.8 'net.xqj org.xmldb com.ettrema')
  $(dependency org.eclipse.jetty jetty-webapp 11.0.24)
  $(dependency org.eclipse.jetty jetty-servlets 11.0.24)
  $(dependency org.eclipse.jetty.websocket websocket-jetty-server 11.0.24)"
fetch saxon Saxon-HE-12.9 "$(dependency net.sf.saxon Saxon-HE 12.9)"
fetch exist exist-core-6.3.0 "$(dependency org.exist-db exist-core 6.3.0)"
