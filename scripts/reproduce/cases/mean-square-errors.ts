import type { Case } from "./case.ts";
import { overLimitAt, sojournAt } from "./lecuyer-1992.ts";

/** The budgets C of the tables' columns, in customers. */
export const BUDGETS = [10, 100, 1e3, 1e4, 1e5] as const;

/** A row of L'Ecuyer's (1992) tables: an estimator, its schedule, and its mean square error at each budget. */
export interface ErrorRow {
  readonly variant: string;
  readonly p: number;
  readonly gamma?: number;
  readonly printed: readonly number[];
  /** The exact bias squared, plus a variance from up to 1.5 million runs. */
  readonly recomputed: readonly number[];
  /** Those of the recomputed errors. */
  readonly stderr: readonly number[];
}

export interface ErrorTable {
  readonly title: string;
  readonly problem: Case;
  /** The step of a difference is this × m^−γ. */
  readonly step: number;
  readonly rows: readonly ErrorRow[];
}

export const errorTables: readonly ErrorTable[] = [
  {
    title: "Table 1: mean sojourn at load 1/4",
    problem: sojournAt(0.25),
    step: 0.1,
    rows: [
      {
        variant: "fd-central",
        p: 1 / 2,
        gamma: 1 / 4,
        // biome-ignore lint/suspicious/noApproximativeNumericConstant: a figure from the paper
        printed: [2.1, 0.707, 0.242, 0.0558, 0.0225],
        recomputed: [1.505, 0.5001, 0.1534, 0.03611, 0.008394],
        stderr: [0.002, 0.0009, 0.0003, 8e-5, 2e-5],
      },
      {
        variant: "fdc-central",
        p: 2 / 3,
        gamma: 1 / 3,
        printed: [0.936, 0.31, 0.0708, 0.0163, 0.00405],
        recomputed: [0.492, 0.1511, 0.02581, 0.003652, 0.0004948],
        stderr: [0.0007, 0.0002, 6e-5, 1e-5, 1e-6],
      },
      {
        variant: "fdc-central",
        p: 1,
        gamma: 1,
        printed: [0.762, 0.157, 0.0225, 0.00247, 0.000244],
        recomputed: [0.5846, 0.1382, 0.0196, 0.002232, 0.0002291],
        stderr: [0.0009, 0.0004, 9e-5, 1e-5, 2e-6],
      },
      {
        variant: "fdc-central",
        p: 2,
        gamma: 2,
        printed: [0.76, 0.148, 0.0195, 0.00208, 0.000192],
        recomputed: [0.6801, 0.1502, 0.01923, 0.001972, 0.0002068],
        stderr: [0.002, 0.0007, 0.0001, 2e-5, 3e-6],
      },
      {
        variant: "ipa",
        p: 1,
        printed: [0.586, 0.139, 0.0197, 0.00212, 0.000147],
        recomputed: [0.5893, 0.1394, 0.01981, 0.002231, 0.0002309],
        stderr: [0.0009, 0.0004, 9e-5, 1e-5, 2e-6],
      },
      {
        variant: "ipa",
        p: 2,
        printed: [0.686, 0.145, 0.0193, 0.00212, 0.000132],
        recomputed: [0.6873, 0.1494, 0.01967, 0.002019, 0.000205],
        stderr: [0.002, 0.0007, 0.0001, 2e-5, 3e-6],
      },
      {
        variant: "lr",
        p: 1 / 3,
        printed: [3.08, 0.843, 0.225, 0.0726, 0.0199],
        recomputed: [3.128, 0.8523, 0.242, 0.06886, 0.01911],
        stderr: [0.02, 0.005, 0.001, 0.0002, 5e-5],
      },
      {
        variant: "lrd",
        p: 1 / 3,
        printed: [2.64, 0.688, 0.169, 0.0534, 0.0159],
        recomputed: [2.662, 0.6943, 0.181, 0.05154, 0.01402],
        stderr: [0.02, 0.004, 0.0008, 0.0001, 2e-5],
      },
      {
        variant: "clr",
        p: 1 / 2,
        printed: [1.9, 0.554, 0.123, 0.0299, 0.00442],
        recomputed: [1.841, 0.5596, 0.143, 0.02872, 0.005896],
        stderr: [0.02, 0.005, 0.001, 0.0002, 6e-5],
      },
      {
        variant: "clrd",
        p: 1 / 2,
        printed: [1.77, 0.456, 0.0948, 0.018, 0.00285],
        recomputed: [1.71, 0.4619, 0.1076, 0.01896, 0.003499],
        stderr: [0.02, 0.004, 0.0009, 0.0002, 3e-5],
      },
      {
        variant: "clrd",
        p: 1,
        printed: [2.71, 0.795, 0.161, 0.0278, 0.0119],
        recomputed: [2.707, 0.7937, 0.1597, 0.03412, 0.008871],
        stderr: [0.03, 0.01, 0.002, 0.0005, 0.0002],
      },
    ],
  },
  {
    title: "Table 2: mean sojourn at load 1/2",
    problem: sojournAt(0.5),
    step: 0.1,
    rows: [
      {
        variant: "fd-central",
        p: 1 / 2,
        gamma: 1 / 4,
        printed: [21.78, 11.34, 5.68, 1.88, 0.717],
        recomputed: [12.48, 7.127, 3.618, 1.259, 0.347],
        stderr: [0.01, 0.005, 0.003, 0.002, 0.0007],
      },
      {
        variant: "fdc-central",
        p: 2 / 3,
        gamma: 1 / 3,
        printed: [14.31, 7.48, 2.54, 0.613, 0.123],
        recomputed: [6.59, 4.085, 1.331, 0.269, 0.04329],
        stderr: [0.0008, 0.0003, 0.0002, 0.0002, 4e-5],
      },
      {
        variant: "fdc-central",
        p: 1,
        gamma: 1,
        printed: [9.8, 3.26, 0.648, 0.0701, 0.00738],
        recomputed: [6.711, 2.714, 0.5651, 0.07721, 0.008497],
        stderr: [0.001, 0.0008, 0.001, 0.0004, 6e-5],
      },
      {
        variant: "fdc-central",
        p: 2,
        gamma: 2,
        printed: [7.27, 1.99, 0.408, 0.0555, 0.00484],
        recomputed: [5.588, 1.862, 0.4199, 0.04656, 0.005036],
        stderr: [0.002, 0.004, 0.005, 0.0006, 0.0001],
      },
      {
        variant: "ipa",
        p: 1,
        printed: [6.71, 2.68, 0.57, 0.072, 0.0051],
        recomputed: [6.714, 2.716, 0.5685, 0.07719, 0.008552],
        stderr: [0.001, 0.0008, 0.001, 0.0004, 6e-5],
      },
      {
        variant: "ipa",
        p: 2,
        printed: [5.58, 1.85, 0.415, 0.0481, 0.00688],
        recomputed: [5.59, 1.865, 0.4148, 0.04597, 0.004777],
        stderr: [0.002, 0.004, 0.004, 0.0006, 9e-5],
      },
      {
        variant: "lr",
        p: 1 / 3,
        printed: [10.58, 7.05, 4.15, 2.46, 1.13],
        recomputed: [10.6, 7.046, 4.216, 2.442, 1.071],
        stderr: [0.02, 0.006, 0.002, 0.0005, 0.0002],
      },
      {
        variant: "lrd",
        p: 1 / 3,
        printed: [10.1, 6.86, 4.09, 2.44, 1.11],
        recomputed: [10.11, 6.858, 4.125, 2.411, 1.06],
        stderr: [0.02, 0.005, 0.001, 0.0003, 0.0001],
      },
      {
        variant: "clr",
        p: 1 / 2,
        printed: [8.84, 5.19, 2.53, 0.934, 0.233],
        recomputed: [8.819, 5.216, 2.645, 0.8569, 0.2184],
        stderr: [0.02, 0.007, 0.003, 0.001, 0.0007],
      },
      {
        variant: "clrd",
        p: 1 / 2,
        printed: [8.72, 5.08, 2.49, 0.856, 0.214],
        recomputed: [8.697, 5.089, 2.573, 0.8228, 0.2064],
        stderr: [0.02, 0.006, 0.002, 0.0009, 0.0005],
      },
      {
        variant: "clrd",
        p: 1,
        printed: [9.02, 4.41, 1.62, 0.328, 0.0599],
        recomputed: [8.946, 4.465, 1.559, 0.3669, 0.07812],
        stderr: [0.03, 0.02, 0.02, 0.01, 0.002],
      },
    ],
  },
  {
    title: "Table 3: share of sojourns over 1 at load 1/4",
    problem: overLimitAt(0.25),
    step: 0.01,
    rows: [
      {
        variant: "fd-central",
        p: 1 / 2,
        gamma: 1 / 4,
        printed: [33.97, 12.95, 4.59, 1.03, 0.0233],
        recomputed: [33.5, 13.21, 4.355, 1.101, 0.2597],
        stderr: [0.1, 0.03, 0.01, 0.003, 0.0008],
      },
      {
        variant: "fdc-central",
        p: 2 / 3,
        gamma: 1 / 3,
        printed: [3.45, 0.897, 0.164, 0.0293, 0.00385],
        recomputed: [3.446, 0.8806, 0.1575, 0.026, 0.004179],
        stderr: [0.007, 0.002, 0.0003, 7e-5, 2e-5],
      },
      {
        variant: "fdc-central",
        p: 1,
        gamma: 1,
        printed: [8.68, 3.54, 1.18, 0.414, 0.221],
        recomputed: [8.765, 3.507, 1.183, 0.3921, 0.125],
        stderr: [0.02, 0.007, 0.003, 0.001, 0.0006],
      },
      {
        variant: "fdc-central",
        p: 2,
        gamma: 2,
        printed: [14.17, 7.02, 3.63, 1.37, 0.793],
        recomputed: [13.89, 7.4, 3.928, 1.806, 0.8907],
        stderr: [0.03, 0.02, 0.01, 0.01, 0.02],
      },
      {
        variant: "lr",
        p: 1 / 3,
        printed: [0.944, 0.251, 0.0608, 0.0187, 0.00556],
        recomputed: [0.9467, 0.2499, 0.06391, 0.01858, 0.005061],
        stderr: [0.006, 0.001, 0.0002, 4e-5, 7e-6],
      },
      {
        variant: "lrd",
        p: 1 / 3,
        printed: [0.909, 0.236, 0.0561, 0.0179, 0.0051],
        recomputed: [0.9064, 0.2355, 0.05809, 0.01705, 0.004692],
        stderr: [0.005, 0.0008, 0.0001, 2e-5, 4e-6],
      },
      {
        variant: "clr",
        p: 1 / 2,
        printed: [0.981, 0.239, 0.05, 0.0105, 0.0019],
        recomputed: [0.9816, 0.2421, 0.05455, 0.01055, 0.002068],
        stderr: [0.006, 0.001, 0.0003, 8e-5, 2e-5],
      },
      {
        variant: "clrd",
        p: 1 / 2,
        printed: [0.963, 0.215, 0.0417, 0.00699, 0.00158],
        recomputed: [0.9561, 0.2183, 0.04507, 0.007768, 0.0014],
        stderr: [0.005, 0.001, 0.0002, 4e-5, 8e-6],
      },
      {
        variant: "clrd",
        p: 1,
        printed: [1.39, 0.33, 0.0583, 0.0115, 0.00275],
        recomputed: [1.404, 0.3258, 0.06216, 0.01293, 0.003353],
        stderr: [0.008, 0.002, 0.0006, 0.0002, 5e-5],
      },
    ],
  },
];
