#!/usr/bin/env bash
# use-package.sh SOURCE FOLDER: installs monro into a new project, and uses all of it as a user would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
tools=$checkout/tools/node_modules/.bin
cp -r "$checkout/.ci/consumer" "$2"
mkdir "$2/release-0.1.0"
cp "$checkout"/test/releases/0.1.0/*.ts "$2/release-0.1.0"
cd "$2"
echo '{ "private": true, "type": "module" }' >package.json
npm install --no-audit --no-fund --loglevel=error "$1" @types/node@20
export PATH=$PWD/node_modules/.bin:$PATH

run() {
  echo "monro $*"
  monro "$@" >output.txt 2>errors.txt || { cat errors.txt; return 1; }
  test -s output.txt
  if grep "^(node:" errors.txt; then return 1; fi
}
run_with_report() {
  rm -f report.html
  run "$@" --report report.html
  grep -qi '</html>' report.html
}

echo "A strict TypeScript project, with the library's examples"
"$tools/tsc" -p .
tsx library.ts
tsx release-0.1.0/program.ts
tsx write-data.ts

echo "A bundle for browsers"
"$tools/esbuild" model.ts --bundle --format=esm --platform=browser --outfile=page.js --log-level=warning

run --version
run models
run_with_report tune ./model.ts --threads 2 --checkpoint run.json
run evaluate ./model.ts --threads 2 --json
run gradient ./model.ts --threads 2 --hessian
run_with_report check ./model.ts --threads 2
run_with_report whatif mm1 --vary service=0.3:0.7 --threads 2
run_with_report fit lifetimes.csv
run_with_report replace lifetimes.csv --planned-cost 1 --failure-cost 5
run_with_report capacity requests.csv --servers 2 --target p95=3

port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
trap 'kill $(jobs -p)' EXIT
redis-server --bind 127.0.0.1 --port "$port" --save "" --appendonly no >/dev/null &
monro worker ./model.ts --redis "redis://127.0.0.1:$port" &
run tune ./model.ts --budget 1e5 --json --redis "redis://127.0.0.1:$port"
monro tune ./model.ts --budget 1e5 --json --threads 1 | cmp - output.txt
