import manifest from "../../../package.json" with { type: "json" };

/** The version of monro. Results repeat bit for bit only within one. */
export const version: string = manifest.version;
