import type { Interceptor, RandomSource } from "@monro/simulation";
import type { Subject } from "../engine.ts";
import type { Algebra, LiftedModel, Scalar, SourceLocation } from "../general/algebra.ts";
import { outputReader, resultShape } from "../replay/outputs.ts";
import { userPlace } from "../replay/user-place.ts";

export type CallableModel = Pick<LiftedModel, "parameters" | "simulate" | "initial" | "step">;

/** With no sight of the code, draws are told apart by stream, law and order. From this one of a call on, they count as one. */
const LAST_APART = 8;

/** The user's own functions, for a model that cannot be lifted. The algebra gets their draws, and nothing else. */
export function interceptedModel(subject: Subject, algebra: Algebra): CallableModel {
  const { model, parametersAt } = subject.problem;
  const read = outputReader(resultShape(subject), "the model");
  const reading = { outputs: new Float64Array(subject.outputs?.length ?? 1), observations: [] };
  const locations = new Map<string, SourceLocation>();
  const counts = new Map<string, number>();
  const interceptor: Interceptor = {
    draw(stream, law, args) {
      const kind = `${law.name} ${stream.name}`;
      counts.set(kind, Math.min(LAST_APART, (counts.get(kind) ?? 0) + 1));
      const name = `${counts.get(kind)} ${kind}`;
      if (!locations.has(name)) {
        const [index, place] = [locations.size, userPlace(new Error().stack) ?? "the model"];
        locations.set(name, { index, offset: index, place: () => place, text: `random.${law.name}` });
      }
      return algebra.draw(locations.get(name)!, stream, law, Array.from(args)) as number;
    },
  };
  const handed = (random: RandomSource): RandomSource => {
    counts.clear();
    random.interceptor = interceptor;
    random.meter.startCall();
    return random;
  };
  const write = (result: unknown, into: Scalar[]): void => {
    read(result, reading);
    for (const [output, value] of reading.outputs.entries()) into[output] = value;
  };
  return {
    parameters: (theta) => Object.freeze(parametersAt(theta as readonly number[])),
    simulate: (p, random, into) => write(model.simulate!(p, handed(random)), into),
    initial: (p, random) => model.initial!(p, handed(random)),
    step: (state, p, random, into) => write(model.step!(state, p, handed(random)), into),
  };
}
