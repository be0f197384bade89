import type { Debugger, Runtime } from "node:inspector";
import { createRequire } from "node:module";
import { types } from "node:util";
import { runInThisContext } from "node:vm";
import type { Inspection } from "./inspect.ts";
import { Script, type ScriptDescription } from "./script.node.ts";

interface Connection {
  /** A session with the thread's own inspector answers at once. */
  ask<Answer>(method: string, parameters?: object): Answer;
}

interface Properties extends Runtime.GetPropertiesReturnType {
  readonly privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const objectGroup = "monro";
const mailboxKey = "monro.inspection";
/** The inspector's expressions run in the main context, while Jest runs this code in another. */
const mainGlobal: object = runInThisContext("globalThis");
/** The scripts of the functions that have been inspected. A text is fetched, and then read, only when a place is wanted. */
const scripts = new Map<string, Script | ScriptDescription | undefined>();
const announced = new Map<string, Debugger.ScriptParsedEventDataType>();
let connection: Connection | null | undefined;

/** Gives `undefined` on Bun and Deno, and where Node was built or started without its inspector. */
export function inspect(fn: object): Inspection | undefined {
  connection = connection === undefined ? connect() : connection;
  if (connection === null) return undefined;
  const inspector = connection;
  const { scopes, location } = readInternals(inspector, fn);
  if (location && !scripts.has(location.scriptId)) scripts.set(location.scriptId, undefined);
  return {
    scopes,
    placeAt: (offset) =>
      location === undefined
        ? "an unknown place"
        : scriptOf(inspector, location.scriptId).placeWithin(Function.prototype.toString.call(fn), location, offset),
  };
}

function connect(): Connection | null {
  try {
    const { Session } = createRequire(process.execPath)("node:inspector") as typeof import("node:inspector");
    const session = new Session();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => announced.set(params.scriptId, params));
    const inspector: Connection = {
      ask<Answer>(method: string, parameters: object = {}): Answer {
        let outcome: { error: Error | null; answer: unknown } | undefined;
        session.post(method, parameters, (error, answer) => {
          outcome = { error, answer };
        });
        if (outcome?.error) throw outcome.error;
        return outcome?.answer as Answer;
      },
    };
    // Other runtimes have the module too, but answer later or not at all.
    return readInternals(inspector, connect).scopes.length > 0 ? inspector : null;
  } catch {
    return null;
  }
}

export function privateFieldsOf(object: object): [string, unknown][] {
  connection = connection === undefined ? connect() : connection;
  if (connection === null) return [];
  return withProperties(connection, object, ({ privateProperties = [] }, fetch) =>
    privateProperties.flatMap(({ name, value }) =>
      value === undefined ? [] : [[name, fetch(value)] as [string, unknown]],
    ),
  );
}

export function boundPartsOf(fn: object): unknown[] {
  connection = connection === undefined ? connect() : connection;
  if (connection === null) return [];
  return withProperties(connection, fn, ({ internalProperties = [] }, fetch) =>
    internalProperties.flatMap(({ name, value }) =>
      /^\[\[(Target|Bound|Handler)/.test(name) && value ? [fetch(value)] : [],
    ),
  );
}

export function isProxy(object: object): boolean {
  return types.isProxy(object);
}

function readInternals(inspector: Connection, fn: object): { scopes: object[]; location?: Debugger.Location } {
  return withProperties(inspector, fn, ({ internalProperties = [] }, fetch) => {
    const internal = (name: string) => internalProperties.find((property) => property.name === name)?.value;
    const list = internal("[[Scopes]]");
    const scopes = list === undefined ? [] : (fetch(list) as { object: object }[]);
    return { scopes: Array.from(scopes, (scope) => scope.object), location: internal("[[FunctionLocation]]")?.value };
  });
}

/** The inspector names objects by id, so they pass to and from it through a mailbox that its expressions can reach. */
function withProperties<Result>(
  inspector: Connection,
  object: object,
  use: (properties: Properties, fetch: (remote: Runtime.RemoteObject) => unknown) => Result,
): Result {
  const mailbox: { content: unknown } = { content: object };
  const key = Symbol.for(mailboxKey);
  const content = `globalThis[Symbol.for("${mailboxKey}")].content`;
  Reflect.set(mainGlobal, key, mailbox);
  try {
    const { result } = inspector.ask<Runtime.EvaluateReturnType>("Runtime.evaluate", {
      expression: content,
      objectGroup,
    });
    const properties = inspector.ask<Properties>("Runtime.getProperties", {
      objectId: result.objectId,
      ownProperties: true,
    });
    return use(properties, ({ objectId, unserializableValue, value }) => {
      inspector.ask("Runtime.callFunctionOn", {
        objectId: result.objectId,
        functionDeclaration: `function (value) { ${content} = value; }`,
        arguments: [{ objectId, unserializableValue, value }],
      });
      return mailbox.content;
    });
  } finally {
    Reflect.deleteProperty(mainGlobal, key);
    inspector.ask("Runtime.releaseObjectGroup", { objectGroup });
  }
}

function scriptOf(inspector: Connection, scriptId: string): Script {
  if (scripts.get(scriptId) === undefined) fetchScripts(inspector);
  const known = scripts.get(scriptId)!;
  const script = known instanceof Script ? known : new Script(known);
  scripts.set(scriptId, script);
  return script;
}

/** Enabling the debugger makes it announce every script in the process, which is slow, so all that lack a text get it. */
function fetchScripts(inspector: Connection): void {
  inspector.ask("Debugger.enable");
  try {
    for (const [scriptId, known] of scripts) {
      if (known !== undefined) continue;
      const { url = "", sourceMapURL = "", startLine = 0, startColumn = 0 } = announced.get(scriptId) ?? {};
      // A script whose functions have all been collected is no longer announced, and no place in it can be wanted.
      const text = announced.has(scriptId)
        ? inspector.ask<Debugger.GetScriptSourceReturnType>("Debugger.getScriptSource", { scriptId }).scriptSource
        : "";
      scripts.set(scriptId, { text, url, sourceMapURL, startLine, startColumn });
    }
  } finally {
    inspector.ask("Debugger.disable");
    announced.clear();
  }
}
