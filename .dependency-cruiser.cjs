/** What each package may import. The `monro` package may import all. */
const layers = {
  simulation: [],
  statistics: [],
  engines: ["simulation"],
  estimators: ["simulation", "statistics", "engines"],
  optimizer: ["simulation", "statistics"],
  models: ["simulation"],
  data: ["simulation", "statistics"],
  runner: ["simulation", "engines", "estimators"],
  studies: ["simulation", "statistics", "engines", "estimators", "optimizer", "models", "data", "runner"],
  report: ["statistics", "studies"],
};

const forbidden = [
  ...Object.entries(layers).map(([name, allowed]) => ({
    name: `layer-${name}`,
    from: { path: `^packages/${name}/` },
    to: { path: "^packages/", pathNot: `^packages/(${[name, ...allowed].join("|")})/` },
  })),
  {
    name: "report-takes-only-types-from-studies",
    from: { path: "^packages/report/" },
    to: { path: "^packages/studies/", dependencyTypesNot: ["type-only"] },
  },
  {
    name: "packages-are-entered-through-their-index",
    from: { path: "^packages/([^/]+)/" },
    to: { path: "^packages/", pathNot: ["^packages/$1/", "^packages/[^/]+/src/index\\.ts$"] },
  },
  {
    name: "scripts-use-the-public-entry-points",
    from: { path: "^(examples|scripts/(bench|optimize|reproduce))/" },
    to: { path: "^packages/" },
  },
  { name: "no-cycles", from: {}, to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } } },
  {
    name: "imports-resolve",
    from: { path: "^packages/" },
    to: { couldNotResolve: true, dependencyTypesNot: ["type-only"] },
  },
];

module.exports = {
  forbidden: forbidden.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    doNotFollow: { path: "node_modules|^dist/" },
    exclude: { path: "\\.test\\.ts$" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
