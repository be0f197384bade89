/** The runner where there are no files, threads or sockets. */
import { MonroError } from "@monro/simulation";
import { onCallingThread } from "./executor/local.ts";
import type * as onNode from "./index.ts";
import { executorAt } from "./outside/outside-calls.ts";

function needsNode(feature: string): MonroError {
  return new MonroError("input", `${feature} needs Node. In a browser, pass the model as an object and run it there.`);
}

export const loadModel: typeof onNode.loadModel = () => Promise.reject(needsNode("A model file"));

export const readText: typeof onNode.readText = () => Promise.reject(needsNode("A result file"));

export const withCheckpoint: typeof onNode.withCheckpoint = () => Promise.reject(needsNode("A checkpoint"));

export const openExecutor: typeof onNode.openExecutor = async (options) => {
  if (options.redis !== undefined || (options.threads ?? 1) > 1) throw needsNode("Running on threads or workers");
  return executorAt({ run: onCallingThread(options), lanes: () => 1, async close() {} }, options);
};
