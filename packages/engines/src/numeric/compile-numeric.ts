import { type DrawMode, NotCompilable, orRefusal, type Run, type RunPlan, type Subject } from "../engine.ts";
import { replayEngine } from "../replay/replay-engine.ts";
import { readFunction } from "../source/read-function.ts";
import type { TraceCompiler, TracingEngine } from "../trace/traced-code.ts";
import { fastest } from "./backend/fastest.ts";
import { TRACED } from "./lower/context.ts";
import { ModelLowering, type Purpose } from "./lower/lower-model.ts";
import { CompiledCode } from "./trace/compiled-code.ts";
import { type Settings, Variant } from "./variant.ts";

/** How many settings of the integer parameters keep their compiled code. */
const MOST_SPECIALISATIONS = 64;
/**
 * A search tries hundreds of settings for a few calls each. So once the first few are compiled, the values of another come
 * from replay, which gives the same bits, until it has had so many calls. A light model takes about as long to compile.
 */
const [EAGER_SPECIALISATIONS, CALLS_BEFORE_COMPILING] = [4, 30_000];

/** A model with some coordinates settled, and its variants or the reasons why there are none. */
interface Specialisation {
  readonly lowering: ModelLowering;
  readonly tracer: TraceCompiler;
  readonly variants: Map<string, Variant | NotCompilable>;
}

/**
 * The fast path: compiles a model whose calls can all be inlined, as docs/compiler.md sets out.
 * Anything else throws `NotCompilable`, here or from a run that meets it.
 * `overrides` fix what is otherwise chosen for speed.
 */
export function compileNumeric(
  subject: Subject,
  overrides: Partial<Pick<Settings, "backend" | "mode">> = {},
): TracingEngine {
  const { model, coordinates, dimension, longRun } = subject.problem;
  const place = () => {
    const source = readFunction(model.step ?? model.simulate!);
    return source.placeOf(source.node);
  };
  const settings: Settings = {
    shape: { width: subject.outputs?.length ?? 1, dimension, place },
    longRun,
    backend: fastest,
    ...overrides,
  };
  const start = coordinates.map((coordinate) => coordinate.start);
  const specialisations = new Map<string, Specialisation>();
  /** What must be known when compiling: the choices, and the other integers too where they give arrays their lengths. */
  let settled = coordinates.flatMap(({ choices }, coordinate) => (choices ? [coordinate] : []));

  const settingAt = (theta: readonly number[]): string => settled.map((coordinate) => theta[coordinate]).join();
  /** The calls that replay has made at each setting since it was last compiled. */
  const replayed = new Map<string, number>();

  const specialisationAt = (theta: readonly number[]): Specialisation => {
    const key = settingAt(theta);
    if (!specialisations.has(key)) {
      if (specialisations.size === MOST_SPECIALISATIONS) specialisations.delete(specialisations.keys().next().value!);
      replayed.delete(key);
      const constants = new Map(settled.map((coordinate) => [coordinate, theta[coordinate]!]));
      const lowering = new ModelLowering(subject, constants);
      const tracer: TraceCompiler = (recorder) =>
        new CompiledCode(lowering.lower({ drawMode: TRACED, countsRegenerations: false }), settings, recorder);
      specialisations.set(key, { lowering, tracer, variants: new Map() });
    }
    return specialisations.get(key)!;
  };

  const variantAt = (
    theta: readonly number[],
    drawMode: DrawMode | undefined,
    { countRegenerations: countsRegenerations = false, watched }: Partial<RunPlan> = {},
  ): Variant => {
    const { lowering, variants } = specialisationAt(theta);
    const purpose: Purpose = { drawMode, countsRegenerations, watched };
    const key = `${keyOf(drawMode)}${countsRegenerations ? "+" : ""}${watched?.join(";") ?? ""}`;
    if (!variants.has(key))
      variants.set(
        key,
        orRefusal(() => new Variant(lowering.lower(purpose), purpose, settings)),
      );
    const variant = variants.get(key)!;
    if (variant instanceof NotCompilable) throw variant;
    return variant;
  };

  const open = (plan: RunPlan): Run => {
    const key = settingAt(plan.theta);
    const isCold = specialisations.size >= EAGER_SPECIALISATIONS && !specialisations.has(key);
    if (plan.drawMode || !isCold || (replayed.get(key) ?? 0) >= CALLS_BEFORE_COMPILING)
      return variantAt(plan.theta, plan.drawMode, plan).open(plan);
    const run = replayEngine(subject).open(plan);
    return {
      next(rows, callsPerRow) {
        replayed.set(key, (replayed.get(key) ?? 0) + rows * callsPerRow);
        return run.next(rows, callsPerRow);
      },
      moveTo: (theta) => run.moveTo(theta),
      discontinuities: () => [],
    };
  };

  if (orRefusal(() => variantAt(start, undefined)) instanceof NotCompilable) {
    settled = coordinates.flatMap(({ kind }, coordinate) => (kind === "integer" ? [coordinate] : []));
  }
  const plain = variantAt(start, undefined).costs.value;

  return {
    kind: "compiled",
    workPerCall: () => 1,
    operationsPerCall(drawMode) {
      const { value, forward, tape } = variantAt(start, drawMode).costs;
      return (value + Math.min(forward, tape)) / plain;
    },
    open,
    spares: (discontinuity, outputs, theta) =>
      variantAt(theta, { scored: "none" }).reach.spares(discontinuity, outputs),
    tracerAt: (theta) => specialisationAt(theta).tracer,
    record: (plan) => variantAt(plan.theta, plan.drawMode, plan).record(plan),
  };
}

const drawModeKeys = new WeakMap<DrawMode, string>();

/** Every job asks for its variant, so the key of a draw mode is made only once. */
function keyOf(drawMode: DrawMode | undefined): string {
  if (!drawMode) return "";
  if (!drawModeKeys.has(drawMode)) drawModeKeys.set(drawMode, JSON.stringify(drawMode));
  return drawModeKeys.get(drawMode)!;
}
