#!/usr/bin/env bash
# Builds the Java and Python clients, lints them, and installs the other programs that e2e/clients runs.
set -euo pipefail
cd "$(dirname "$0")/../.."

venv=node_modules/.cache/python
python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --requirement e2e/clients/requirements.txt ./client/python
"$venv/bin/ruff" check --quiet
"$venv/bin/ruff" format --check --quiet --exclude '*.md'
(cd client/python && "../../$venv/bin/mypy" --no-error-summary)

# The JVM's optimizing compiler costs more than it saves in a run this short.
export MAVEN_OPTS="${MAVEN_OPTS:-} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
# Maven's quiet mode would hide what Checkstyle found.
mvn --batch-mode --no-transfer-progress --file e2e/clients package | sed -nE '/^\[(WARN(ING)?|ERROR)\]/p'
