import type { Debugger, Runtime } from "node:inspector";
import { createRequire } from "node:module";
import type { Inspection } from "./inspect.ts";
import { Script } from "./script.node.ts";

interface Connection {
  /** A session with the thread's own inspector answers at once. */
  ask<Answer>(method: string, parameters?: object): Answer;
}

const objectGroup = "monro";
const mailboxKey = "monro.inspection";
const scripts = new Map<string, Script>();
const announced = new Map<string, Debugger.ScriptParsedEventDataType>();
let connection: Connection | null | undefined;

/** Gives `undefined` where Node was built or started without its inspector. */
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
    const { Session } = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
    const session = new Session();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => announced.set(params.scriptId, params));
    return {
      ask<Answer>(method: string, parameters: object = {}): Answer {
        let outcome: { error: Error | null; answer: unknown } | undefined;
        session.post(method, parameters, (error, answer) => {
          outcome = { error, answer };
        });
        if (outcome?.error) throw outcome.error;
        return outcome?.answer as Answer;
      },
    };
  } catch {
    return null;
  }
}

/** The inspector names objects by id, so they pass to and from it through a mailbox that its expressions can reach. */
function readInternals(inspector: Connection, fn: object): { scopes: object[]; location?: Debugger.Location } {
  const mailbox = { fn, scopes: [] as { object: object }[] };
  const key = Symbol.for(mailboxKey);
  const reach = `globalThis[Symbol.for("${mailboxKey}")]`;
  Reflect.set(globalThis, key, mailbox);
  try {
    const { result } = inspector.ask<Runtime.EvaluateReturnType>("Runtime.evaluate", {
      expression: `${reach}.fn`,
      objectGroup,
    });
    const { internalProperties = [] } = inspector.ask<Runtime.GetPropertiesReturnType>("Runtime.getProperties", {
      objectId: result.objectId,
      ownProperties: true,
    });
    const internal = (name: string) => internalProperties.find((property) => property.name === name)?.value;
    const scopeList = internal("[[Scopes]]")?.objectId;
    if (scopeList !== undefined) {
      inspector.ask("Runtime.callFunctionOn", {
        objectId: scopeList,
        functionDeclaration: `function () { ${reach}.scopes = this; }`,
      });
    }
    return {
      scopes: Array.from(mailbox.scopes, (scope) => scope.object),
      location: internal("[[FunctionLocation]]")?.value,
    };
  } finally {
    Reflect.deleteProperty(globalThis, key);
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
