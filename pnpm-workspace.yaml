packages:
  - packages/*
  - tools
engineStrict: true
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
publicHoistPattern:
  - vitest
  - fast-check
  - "@types/*"
