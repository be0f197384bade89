import { erfc } from "./functions.ts";

export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

export function normalCdf(z: number): number {
  return 0.5 * erfc(-z / Math.SQRT2);
}

/** Wichura's algorithm AS 241 (1988), good to 16 digits. It is written out because each normal draw runs it. */
export function normalQuantile(uniform: number): number {
  const q = uniform - 0.5;
  if (Math.abs(q) > 0.425) return q < 0 ? -tailQuantile(uniform) : tailQuantile(1 - uniform);
  const r = 0.180625 - q * q;
  const high = ((2509.0809287301227 * r + 33430.57558358813) * r + 67265.7709270087) * r + 45921.95393154987;
  const above = (((high * r + 13731.69376550946) * r + 1971.5909503065513) * r + 133.14166789178438) * r;
  const low = ((5226.495278852854 * r + 28729.085735721943) * r + 39307.89580009271) * r + 21213.794301586597;
  const below = (((low * r + 5394.196021424751) * r + 687.1870074920579) * r + 42.31333070160091) * r;
  return (q * (above + 3.3871328727963665)) / (below + 1);
}

const NEAR_TAIL = {
  above: [
    7.745450142783414e-4, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684, 3.6478483247632045,
    5.769497221460691, 4.630337846156546, 1.4234371107496835,
  ],
  below: [
    1.0507500716444169e-9, 5.475938084995345e-4, 0.015198666563616457, 0.14810397642748008, 0.6897673349851,
    1.6763848301838038, 2.053191626637759, 1,
  ],
};

const FAR_TAIL = {
  above: [
    2.0103343992922881e-7, 2.7115555687434876e-5, 0.0012426609473880784, 0.026532189526576124, 0.29656057182850487,
    1.7848265399172913, 5.463784911164114, 6.657904643501103,
  ],
  below: [
    2.0442631033899397e-15, 1.421511758316446e-7, 1.8463183175100548e-5, 7.868691311456133e-4, 0.014875361290850615,
    0.1369298809227358, 0.599832206555888, 1,
  ],
};

function tailQuantile(tail: number): number {
  if (tail === 0) return Infinity;
  const root = Math.sqrt(-Math.log(tail));
  const { above, below } = root <= 5 ? NEAR_TAIL : FAR_TAIL;
  const r = root <= 5 ? root - 1.6 : root - 5;
  let numerator = 0;
  let denominator = 0;
  for (let i = 0; i < above.length; i++) {
    numerator = numerator * r + above[i]!;
    denominator = denominator * r + below[i]!;
  }
  return numerator / denominator;
}
