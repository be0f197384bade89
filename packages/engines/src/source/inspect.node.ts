import type { Debugger, Runtime } from "node:inspector";
import { createRequire } from "node:module";
import { types } from "node:util";
import { runInThisContext } from "node:vm";
import type { Inspection } from "./inspect.ts";
import { Script } from "./script.node.ts";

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
const scripts = new Map<string, Script>();
const announced = new Map<string, Debugger.ScriptParsedEventDataType>();
let connection: Connection | null | undefined;

/** Gives `undefined` on Bun and Deno, and where Node was built or started without its inspector. */
export function inspect(fn: object): Inspection | undefined {
  connection = connection === undefined ? connect() : connection;
  if (connection === null) return undefined;
  const inspector = connection;
  const { scopes, location } = readInternals(inspector, fn);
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

/** Enabling the debugger makes it announce every script, which is slow, so each script is fetched once. */
function scriptOf(inspector: Connection, scriptId: string): Script {
  let script = scripts.get(scriptId);
  if (script === undefined) {
    inspector.ask("Debugger.enable");
    try {
      const { scriptSource } = inspector.ask<Debugger.GetScriptSourceReturnType>("Debugger.getScriptSource", {
        scriptId,
      });
      const { url = "", sourceMapURL = "", startLine = 0, startColumn = 0 } = announced.get(scriptId) ?? {};
      script = new Script({ text: scriptSource, url, sourceMapURL, startLine, startColumn });
      scripts.set(scriptId, script);
    } finally {
      inspector.ask("Debugger.disable");
      announced.clear();
    }
  }
  return script;
}
