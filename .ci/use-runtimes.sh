#!/usr/bin/env bash
# use-runtimes.sh SOURCE FOLDER: installs monro beside Bun, Deno and Jest, and tunes a model under each and in bundles.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
mkdir "$2"
cp -r "$checkout/.ci/runtimes" "$2/project"
# A model of two files, with neither monro nor a package.json above it. Deno needs the copy that has both.
cp -r "$2/project/elsewhere" "$2"
cd "$2/project"
echo '{ "private": true, "jest": { "testRegex": "test\\.[cm]js$", "collectCoverageFrom": ["shop.cjs"] } }' >package.json
npm install --no-audit --no-fund --loglevel=error "$1" bun@1 deno@2 jest@29
export PATH=$PWD/node_modules/.bin:$checkout/tools/node_modules/.bin:$PATH DENO_NO_UPDATE_CHECK=1 DO_NOT_TRACK=1

for runtime in bun "deno run --allow-all"; do
  echo "$runtime"
  model=$([[ $runtime == bun ]] && echo .. || echo .)/elsewhere/model.ts
  $runtime program.mjs replay
  for threads in 1 2; do
    $runtime node_modules/monro/dist/cli.js tune "$model" --budget 2000 --threads $threads --json >$threads.json
  done
  cmp 1.json 2.json
done

echo "A CommonJS bundle"
esbuild program.mjs --bundle --platform=node --format=cjs --outfile=../bundle.cjs --log-level=error
node ../bundle.cjs compiled

jest --runInBand --coverage required
NODE_OPTIONS=--experimental-vm-modules jest --runInBand --coverage imported
