import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const cached = join(homedir(), ".cache/monro/peers/bin/python");

/** The Python that runs the peers: `$MONRO_PYTHON`, else that of `~/.cache/monro/peers`, else the one on the PATH. */
export const python: string = process.env.MONRO_PYTHON ?? (existsSync(cached) ? cached : "python3");
