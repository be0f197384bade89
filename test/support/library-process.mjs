// Answers its parent's questions with the built library, so that many runs share one start-up.
import { pathToFileURL } from "node:url";
import { compare, evaluate, tune } from "../../dist/index.js";

const commands = { compare, evaluate, tune };

process.on("message", async ({ id, command, model, options }) => {
  const answer = await commands[command](pathToFileURL(model), options).catch(({ code, message }) => ({
    code,
    message,
  }));
  process.send({ id, answer });
});
