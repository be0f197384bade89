import fc from "fast-check";

// Small programs with loops, branches and draws. Every variable keeps a share of a continuous draw, and every test
// reads one, so the expected result is smooth in the parameters and central differences can serve as the truth.

const variable = fc.constantFrom("a", "b", "c", "xs[0]", "xs[2]", "unit.level");
const parameter = fc.constantFrom("p.x", "p.y", "p.rates[0]", "p.rates[1]");
const constant = fc.integer({ min: 2, max: 19 }).map((tenths) => `${tenths / 10}`);
const positive = fc.oneof(parameter, constant);

/** Fills the template's holes from the arbitraries in them. */
function code(texts: TemplateStringsArray, ...holes: fc.Arbitrary<string>[]) {
  return fc.tuple(...holes).map((parts) => String.raw({ raw: texts }, ...parts));
}

const source = fc.constantFrom("random", "random", 'random.stream("other")');
const draw = fc.oneof(
  code`${source}.exponential(${positive})`,
  code`${source}.uniform(0, ${positive})`,
  code`${source}.normal(${positive}, ${positive})`,
  code`${source}.weibull(1 + ${positive}, ${positive})`,
  code`${source}.gamma(2, ${positive})`,
  code`${source}.triangular(0, ${positive}, 2.5)`,
  code`${source}.poisson(${positive})`,
  code`(${source}.bernoulli(${positive} / 2) ? 1 : 0)`,
);

const { body, value, test } = fc.letrec<Record<string, string>>((tie) => {
  const [value, varying, test, block] = ["value", "varying", "test", "block"].map((name) => tie(name));
  return {
    value: fc.oneof(
      { maxDepth: 2, depthIdentifier: "value" },
      fc.oneof(variable, parameter, parameter, constant, draw),
      code`(${value} + ${value})`,
      code`(${value} - ${value})`,
      code`${positive} * ${value}`,
      code`${value} / (1 + ${variable} ** 2)`,
      code`${fc.constantFrom("Math.sin", "Math.tanh", "Math.atan", "soften")}(${value})`,
      code`${fc.constantFrom("Math.max", "Math.min")}(${varying}, ${value})`,
      code`${fc.constantFrom("Math.abs", "Math.floor", "Math.round", "Math.ceil")}(${varying})`,
      code`(${varying} % ${positive})`,
      code`(${test} ? ${value} : ${value})`,
    ),
    varying: fc.oneof(variable, code`(${variable} - ${positive})`, code`(${variable} * ${parameter})`),
    test: fc.oneof(
      { maxDepth: 1 },
      code`${varying} ${fc.constantFrom("<", ">", "<=", ">=")} ${fc.oneof(positive, draw, code`${variable} + 0.0625`)}`,
      code`Math.max(0, ${varying}) ${fc.constantFrom(">", "===")} 0`,
      code`(${test} ${fc.constantFrom("&&", "||")} !(${test}))`,
    ),
    statement: fc.oneof(
      { maxDepth: 2, depthIdentifier: "statement" },
      fc.oneof(
        fc.tuple(variable, value).map(([name, change]) => `${name} = 0.4 * ${name} + 0.3 * ${change};`),
        code`cost += ${value};`,
      ),
      code`if (${test}) { ${block} } else { ${block} }`,
      code`if (${test}) cost += ${constant};`,
      code`if (${test}) return cost + ${value};`,
      code`for (let i = 0; i < 3; i++) { ${block} if (${test}) ${fc.constantFrom("break", "continue")}; cost += xs[i]; }`,
      code`for (let t = random.exponential(0.7); t < ${positive}; t += random.exponential(0.7)) { ${block} }`,
      fc.tuple(variable, variable).map(([x, y]) => `cost += ${x} > ${y} ? ${x} : ${y};`),
      fc.tuple(variable, parameter).map(([x, y]) => `if (${x} > ${y}) cost += 2 * (${x} - ${y});`),
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 2 }).map((lines) => lines.join(" ")),
    body: fc.array(tie("statement"), { minLength: 2, maxLength: 4 }).map((lines) => lines.join("\n")),
  };
});

// Statements on a list, a list of records, a Map, a Set, stored generators and stored functions. Choices among them go
// by draws that no parameter moves, so the slopes along a path are still those of replay.
const key = fc.constantFrom("random.poisson(2)", "2", "list.length", "random.binomial(40, 0.5)");
const position = fc.constantFrom("0", "1", "-1", "random.poisson(1)", "list.length");

const { objectBody } = fc.letrec<Record<string, string>>((tie) => {
  const block = tie("block");
  return {
    statement: fc.oneof(
      { maxDepth: 2, depthIdentifier: "objects" },
      fc.oneof(
        code`list.${fc.constantFrom("push", "unshift")}(${value});`,
        code`cost += list.${fc.constantFrom("pop()", "shift()", "at(-1)")} ?? ${constant};`,
        code`cost += list.splice(${position}, ${position}, ${value}).length;`,
        code`list.sort((u, v) => ${fc.constantFrom("u - v", "v - u")});`,
        code`cost += list.filter(() => random.bernoulli(0.6)).reduce((sum, u) => 0.5 * sum + u, 0);`,
        code`jobs.push({ size: ${value}, rank: ${key} });`,
        code`jobs.push(unit, ...jobs.slice(0, 1));`,
        code`for (const job of jobs) job.size = 0.5 * (job.size ?? 1) + soften(${variable});`,
        code`jobs.sort((u, v) => (u.rank ?? 0) - (v.rank ?? 0)); cost += jobs.shift()?.size ?? 0;`,
        code`map.set(${key}, ${value});`,
        code`cost += (map.get(${key}) ?? 0) + map.delete(${key});`,
        code`for (const [k, u] of map) { cost += 0.1 * k * u; if (random.bernoulli(0.4)) map.delete(k); }`,
        code`cost += set.add(${key}).size + set.delete(${key}) + set.has(${key});`,
        code`running.push(${fc.constantFrom("levels", "relay")}(${value}, random));`,
        code`for (const each of running) cost += each.next(${variable}).value ?? 0;`,
        code`for (const u of relay(${value}, random)) { cost += u; if (${test}) break; }`,
        code`{ let kept = ${value}; later.push((u) => (kept = soften(kept + u))); }`,
        code`for (const call of later) cost += call(${variable});`,
      ),
      code`if (${test}) { ${block} } else { ${block} }`,
      code`while (random.bernoulli(0.5)) { ${block} }`,
      code`if (${test}) return cost + ${value};`,
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((lines) => lines.join(" ")),
    objectBody: fc
      .array(tie("statement"), { minLength: 5, maxLength: 9, size: "max" })
      .map((lines) => lines.join("\n")),
  };
});

const objects = "{ list: [], jobs: [], map: new Map(), set: new Set(), running: [], later: [] }";
const objectNames = "{ list, jobs, map, set, running, later }";
/** Reads what is left, and keeps a chain's collections short. */
const leftOver = `
  for (const u of [...list, ...map.values()]) cost = 0.9 * cost + soften(u);
  for (const job of jobs) cost += soften(job.size ?? 0);
  for (const each of running) cost += each.next(1).value ?? 0;`;
const trimmed = `
  while (list.length > 5) list.shift();
  while (jobs.length > 5) jobs.shift();
  while (running.length > 3) running.shift();
  while (later.length > 3) later.shift();`;

const helpers = `
  const soften = (x) => x / Math.sqrt(1 + x * x);
  function* levels(level, random) {
    while (random.bernoulli(0.7)) level = soften(level + ((yield level) ?? 0.5));
    return 2 * level;
  }
  function* relay(level, random) {
    for (let leg = 0; leg < 2; leg++) level = yield* levels(level + leg, random);
    yield level;
  }`;

const work = (statements: string) => `
  let cost = 0;
  let a = random.exponential(p.x), b = random.normal(1, 0.5), c = random.uniform(0, 2);
  ${statements}
  return cost + a - 0.5 * b + c * xs[0] + unit.level;`;

const replication = (statements: string, made = "{}") => `simulate(p, random) {
  const ${objectNames} = ${made};
  const xs = [random.uniform(), random.uniform(), random.exponential(1)];
  const unit = { level: random.normal(p.y, 1) };
  ${work(statements)}
}`;

// The state is squeezed at each step, so that the chain forgets its past and its slopes stay small.
const chain = (statements: string, made = "{}") => `initial: () => ({ ...${made}, xs: [0, 0, 0], unit: { level: 0 } }),
step(state, p, random) {
  const { xs, unit } = state, ${objectNames} = state;
  for (let i = 0; i < 3; i++) xs[i] = 0.2 * soften(xs[i]) + random.uniform();
  unit.level = 0.2 * soften(unit.level) + random.normal(p.y, 1);
  ${work(statements)}
}`;

const parameters = fc.constantFrom(
  "{ x: { start: 0.83, min: 0.5, max: 1.5 }, y: 1.17, rates: [0.61, 1.39] }",
  "{ x: { start: 0.83, min: 0.5, max: 1.5 }, y: { start: 1.17, min: 0.5, max: 1.5 }, rates: [0.61, 1.39] }",
  "{ x: 0.83, y: { start: 1.17, min: 0.5, max: 1.5 }, rates: { start: [0.61, 1.39], min: 0.5, max: 1.5 } }",
);

function programs(functions: (statements: string) => string, bodies = body) {
  return fc
    .tuple(parameters, bodies)
    .map(([declared, statements]) => `{ parameters: ${declared},\n${functions(statements)} }`);
}

/** The text of a model with `simulate`. */
export const replicationPrograms = programs(replication);

/** The text of a model with `initial` and `step`. */
export const chainPrograms = programs(chain);

/** The text of a model of either form, with generators and collections. */
export const objectPrograms = fc.oneof(
  programs((statements) => replication(statements + leftOver, objects), objectBody),
  programs((statements) => chain(trimmed + statements + leftOver, objects), objectBody),
);

export function modelOf(program: string) {
  return new Function(`${helpers}; return ${program};`)();
}
