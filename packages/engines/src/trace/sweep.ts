import { type ContinuousLaw, laws } from "@monro/simulation";
import { ADD, APPLY, DIVIDE, type Draw, MULTIPLY, netSlope, RANDOM, SUBTRACT, type Tape } from "./tape.ts";

/** An adjoint this small beside the seeds has died out, as it does back along a chain that forgets. Less costs longer sweeps. */
const FADED = 1e-10;

/**
 * Reverse differentiation of a weighted sum of nodes. It visits only the nodes with an adjoint, so that in a long chain
 * it costs as much as the sum remembers.
 */
export class Sweep {
  /** The derivatives with respect to theta, every uniform held fixed. */
  readonly thetaSlopes: Float64Array;
  /** The continuous draws that the sum depends on, latest first, and its derivative with respect to each. */
  readonly draws: Draw[] = [];
  readonly drawSlopes: number[] = [];
  drawCount = 0;
  /** Whether those derivatives depend on the draws. */
  curved = false;
  /** Σ |adjoint × value|: times the machine's epsilon, a bound on the sum's rounding error. */
  magnitude = 0;

  private readonly tape: Tape;
  private adjoint = new Float64Array(0);
  /** One bit for each node that waits to be visited. */
  private waiting = new Int32Array(0);
  private waitingCount = 0;
  private latest = 0;
  private followed = 0;
  private readonly argumentSlopes = new Float64Array(4);

  constructor(tape: Tape) {
    this.tape = tape;
    this.thetaSlopes = new Float64Array(tape.dimension);
  }

  /** Starts a sum, to be followed through the nodes of these origins. */
  begin(followed: number): void {
    const capacity = this.tape.code.length;
    if (this.adjoint.length < capacity) {
      this.adjoint = new Float64Array(capacity);
      this.waiting = new Int32Array(capacity >> 5);
    }
    this.followed = followed;
    this.latest = this.drawCount = this.magnitude = 0;
    this.curved = false;
    for (let coordinate = 0; coordinate < this.thetaSlopes.length; coordinate++) this.thetaSlopes[coordinate] = 0;
  }

  /** Adds `weight` × a node to the sum. */
  seed(node: number, weight: number): void {
    this.latest = Math.max(this.latest, node);
    this.pass(node, weight);
  }

  run(): void {
    const { tape, adjoint, waiting } = this;
    let word = this.latest >> 5;
    while (this.waitingCount > 0) {
      while (waiting[word] === 0) word--;
      const bit = 31 - Math.clz32(waiting[word]!);
      const node = (word << 5) + bit;
      waiting[word]! ^= 1 << bit;
      this.waitingCount--;
      tape.visits++;
      const weight = adjoint[node]!;
      adjoint[node] = 0;
      const size = Math.abs(weight * tape.value[node]!);
      if (weight === 0 || (Math.abs(weight) < FADED && size < FADED * this.magnitude)) continue;
      this.magnitude += size;
      this.visit(node, weight);
    }
  }

  private pass(node: number, weight: number): void {
    if ((this.tape.origin[node]! & this.followed) === 0) return;
    if (node < this.thetaSlopes.length) {
      this.thetaSlopes[node] = netSlope(this.thetaSlopes[node]!, weight);
      return;
    }
    this.adjoint[node] = netSlope(this.adjoint[node]!, weight);
    const bit = 1 << (node & 31);
    if ((this.waiting[node >> 5]! & bit) !== 0) return;
    this.waiting[node >> 5]! |= bit;
    this.waitingCount++;
  }

  private visit(node: number, weight: number): void {
    const { tape } = this;
    const { value, origin } = tape;
    const code = tape.code[node]!;
    const left = tape.left[node]!;
    const right = tape.right[node]!;
    if (code === ADD || code === SUBTRACT) {
      this.pass(left, weight);
      this.pass(right, code === ADD ? weight : -weight);
    } else if (code === MULTIPLY) {
      if (origin[left]! & origin[right]! & RANDOM) this.curved = true;
      this.pass(left, weight * value[right]!);
      this.pass(right, weight * value[left]!);
    } else if (code === DIVIDE) {
      if (origin[right]! & RANDOM) this.curved = true;
      this.pass(left, weight / value[right]!);
      this.pass(right, (-weight * value[node]!) / value[right]!);
    } else if (code >= APPLY) {
      if (origin[node]! & RANDOM) this.curved = true;
      const operation = tape.operations[code - APPLY]!;
      if (origin[left]) this.pass(left, weight * operation.slopeInA(value[left]!, value[right]!, value[node]!));
      if (origin[right]) this.pass(right, weight * operation.slopeInB(value[left]!, value[right]!, value[node]!));
    } else {
      this.visitDraw(tape.draws[left]!, weight);
    }
  }

  private visitDraw(draw: Draw, weight: number): void {
    this.draws[this.drawCount] = draw;
    this.drawSlopes[this.drawCount++] = weight;
    if ((draw.origin & this.followed) === 0) return;
    const { tape, argumentSlopes } = this;
    const isShifted = draw.law === laws.normal && !(tape.origin[tape.argumentNode(draw, 1)]! & RANDOM);
    if (draw.origin & RANDOM && !isShifted) this.curved = true;
    (draw.law as ContinuousLaw).slopes(draw.uniform, tape.value[draw.node]!, tape.argumentsOf(draw), argumentSlopes);
    for (let argument = 0; argument < draw.argumentCount; argument++) {
      this.pass(tape.argumentNode(draw, argument), weight * argumentSlopes[argument]!);
    }
  }
}
