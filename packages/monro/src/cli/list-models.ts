import { builtInModels } from "@monro/models";
import { table } from "@monro/report";
import { print, printJson } from "./terminal.ts";

export function listModels(json: boolean): void {
  const models = Object.entries(builtInModels).map(([name, { model, summary }]) => ({
    name,
    summary,
    parameters: model.parameters ?? {},
  }));
  if (json) {
    printJson({ models: Object.fromEntries(models.map(({ name, ...model }) => [name, model])) });
    return;
  }
  const rows = models.flatMap(({ name, summary, parameters }) => {
    const isFree = (declared: unknown) => typeof declared === "object" && declared !== null && "start" in declared;
    const names = (free: boolean) =>
      Object.keys(parameters)
        .filter((key) => isFree(parameters[key]) === free)
        .join(", ") || "none";
    return [
      [name, summary],
      ["", `  free: ${names(true)}; fixed: ${names(false)}`],
    ];
  });
  print(`${table(rows)}\n\nTry \`monro tune mm1\`. With --json, this list has each parameter's value and bounds.`);
}
