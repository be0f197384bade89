export { type JointEstimate, slopeIndex } from "./joint-estimate.ts";
export type { Observation, Probe } from "./observation.ts";
